import { expect, it } from 'vitest';
import { auditActions, logged } from '../bans/helpers.ts';
import { startWorld } from '../support/harness.ts';

it("records a forwarded message's text, embeds and files", async () => {
  const world = await startWorld();
  const robin = world.guild.addMember('robin');
  const original = robin.say(world.guild.general, 'Buy cheats here', {
    embeds: [{ title: 'Aimbot', fields: [{ name: 'Price', value: '5' }] }],
    uploads: [{ name: 'loader.zip', data: Buffer.from('x') }],
  });
  const forward = robin.forward(world.guild.general, original);
  await world.moderator.contextMenu('Delete and log', forward);

  expect([forward.deleted, original.deleted]).toEqual([true, false]);
  await logged(world, /> Forwarded: Buy cheats here\n> Aimbot\n> Price: 5\n.*loader\.zip/);
  expect((await world.moderator.run('audit', { player: robin.mention })).plain).toContain('Buy cheats here');
});

it('records a message that Discord deleted and then answered with an error, once', async () => {
  const world = await startWorld();
  const message = world.guild.addMember('robin').say(world.guild.general, 'spam');
  world.discord.failNext({ match: /DELETE/, status: 502, after: true });

  expect((await world.moderator.contextMenu('Delete and log', message)).plain).toContain('Deleted');
  expect((await world.moderator.contextMenu('Delete and log', message)).plain).toContain('already gone');
  expect(await auditActions(world, 'message')).toEqual(['message_deleted']);
});
