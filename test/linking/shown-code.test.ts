import { expect, it } from 'vitest';
import { beforeAdding } from '../conformance/stage.ts';
import { MinecraftSim } from '../support/games/minecraft.ts';
import { MINUTE } from '../support/harness.ts';

/** Ann is playing on a server whose game gives us no chat. */
async function annOnline() {
  const start = (options = {}) => MinecraftSim.start({ ...options, console: 'management' });
  const { world, sim } = await beforeAdding({ title: 'Minecraft', game: 'minecraft', start });
  sim.join(sim.person(1, 'Ann'));
  await world.addServer(sim, { name: 'Blocks', game: 'minecraft' });
  const shown = async (count = 1) => {
    await expect.poll(() => sim.told).toHaveLength(count);
    return /\b[B-Z]{8}\b/.exec(sim.told[count - 1].text)?.[0] ?? '';
  };
  return { world, sim, shown, ann: world.guild.addMember('ann'), thief: world.guild.addMember('thief') };
}

it('offers no chat code, and shows a code that works once, and for the member who asked alone', async () => {
  const { ann, thief, shown } = await annOnline();
  const offer = await ann.run('link');
  expect(offer.plain).toContain('/link id:mc:YourName');
  expect(offer.plain).not.toContain('in the chat');
  expect((await ann.run('link', { id: 'mc:Ann' })).plain).toContain('The game will show you a code');
  const code = await shown();
  expect((await thief.run('link', { code })).plain).toContain('wrong, used or too old');
  expect((await ann.run('link', { code: code.toLowerCase() })).plain).toContain('verified');
  expect((await ann.run('link', { code })).plain).toContain('wrong, used or too old');
});

it('lets the owner prove an account that someone else claimed first', async () => {
  const { ann, thief, shown, sim } = await annOnline();
  await thief.run('link', { id: 'mc:Ann' });
  await shown();
  expect(sim.told[0].text).toContain('If you are thief');
  expect((await ann.run('link', { id: 'mc:Ann' })).plain).toContain('If it is yours, join Blocks');
  expect((await ann.run('link', { code: await shown(2) })).plain).toContain('verified');
  expect((await thief.run('link', { id: 'mc:Ann' })).plain).toContain('Another member has proved');
});

it("does not let a code for one's own account prove another", async () => {
  const { world, ann, shown, sim } = await annOnline();
  sim.person(2, 'Victim');
  await ann.run('link', { id: 'mc:Ann' });
  const code = await shown();
  await ann.run('link', { id: 'mc:Victim' });
  expect((await ann.run('link', { code })).plain).toContain('wrong, used or too old');

  // Nor does going back and forth show the player more than one message a minute.
  await ann.run('link', { id: 'mc:Ann' });
  await world.owner.run('server test', { server: 'Blocks' });
  expect(sim.told).toHaveLength(1);
  await world.advance(MINUTE);
  expect((await ann.run('link', { code: await shown(2) })).plain).toContain('verified');
});

it('keeps a code when asked again at once, and ends it after five wrong guesses or 15 minutes', async () => {
  const { world, ann, shown } = await annOnline();
  await ann.run('link', { id: 'mc:Ann' });
  const first = await shown();
  await ann.run('link', { id: 'mc:Ann' });
  for (let count = 0; count < 5; count++) await ann.run('link', { code: 'BCDFHJKM' });
  expect((await ann.run('link', { code: first })).plain).toContain('wrong, used or too old');

  await world.advance(2 * MINUTE);
  await ann.run('link', { id: 'mc:Ann' });
  const second = await shown(2);
  await world.advance(16 * MINUTE);
  expect((await ann.run('link', { code: second })).plain).toContain('wrong, used or too old');
});
