import { expect, it } from 'vitest';
import { system } from '../../src/access/actor.ts';
import { change } from '../../src/access/change.ts';
import { MINUTE, startWorld, steamId } from '../support/harness.ts';

it("counts a reply's 15 minutes from the command, however long its work took", async () => {
  const world = await startWorld();
  const seven = await world.addSevenDays();
  await seven.down();
  const { id } = await world.db.selectFrom('orgs').select('id').executeTakeFirstOrThrow();

  const callbacks = () => world.discord.requests.filter((line) => line.endsWith('/callback')).length;
  const before = callbacks();
  const { asked } = await change(world.bot.app, system(id), 'viewer', async () => {
    const running = world.owner.run('ban', { player: steamId(1), reason: 'Cheating' });
    await expect.poll(callbacks).toBe(before + 1);
    await world.moveClock(5 * MINUTE);
    return { asked: running };
  });
  const reply = await asked;
  await expect.poll(() => reply.plain).toContain('failed');

  await world.moveClock(9 * MINUTE);
  await expect.poll(() => reply.plain).toContain('no longer updates');
});
