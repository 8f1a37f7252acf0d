import { expect, it } from 'vitest';
import { ban, logged } from '../bans/helpers.ts';
import { startWorld } from '../support/harness.ts';

it("names the bot owner's two-factor authentication, not a permission, where the guild requires it", async () => {
  const world = await startWorld();
  world.guild.requiresTwoFactor = true;
  const robin = world.guild.addMember('robin');
  const deleting = await world.moderator.contextMenu(
    'Delete and log',
    robin.say(world.guild.general, 'spam'),
  );
  await ban(world, robin.mention, { discord: true });
  const alert = await logged(world, /could not be banned/);

  for (const text of [deleting.plain, alert?.plain]) {
    expect(text).toMatch(/two-factor.*bot's owner/);
    expect(text).not.toMatch(/Ban Members|Manage Messages/);
  }
  world.guild.requiresTwoFactor = false;
  await world.moderator.press(alert, 'Resync');
  await expect.poll(() => world.guild.bans.size).toBe(1);
});

it('gives each refusal its own advice, and guesses none for a code that it does not know', async () => {
  const world = await startWorld();
  const message = world.guild.addMember('robin').say(world.guild.general, 'spam');
  for (const [code, advice] of [
    [50001, 'View Channel'],
    [50021, "Discord's own notices"],
    [50083, 'archived'],
    [99999, 'refused with error 99999'],
  ] as const) {
    world.discord.failNext({ match: /DELETE/, status: 403, code });
    expect((await world.moderator.contextMenu('Delete and log', message)).plain).toContain(advice);
  }
  for (const [code, advice] of [
    [50008, 'Choose a text channel'],
    [40004, 'switched off sending messages'],
    [40333, 'firewall'],
  ] as const) {
    world.discord.failNext({ match: /POST \/channels/, status: 400, code });
    expect((await world.owner.run('setup', { 'log-channel': world.log })).plain).toContain(advice);
  }
  for (const [code, advice] of [
    [30035, /could not be banned.*not members/],
    [10013, /could not be banned.*no user with that id/],
  ] as const) {
    world.discord.failNext({ match: /PUT .*\/bans\//, status: 400, code });
    await ban(world, world.guild.addMember(`user${code}`).mention, { discord: true });
    await logged(world, advice);
  }
});

it('says in /setup how to hide the staff commands', async () => {
  const world = await startWorld();
  expect((await world.owner.run('setup')).plain).toMatch(/hide them: Server Settings, Integrations/);
});
