import { PermissionFlagsBits } from 'discord.js';
import { expect, it } from 'vitest';
import { SENTENCES } from '../../src/orgs/audit/sentences.ts';
import { addLinked, addStaff, auditActions, ban, logged, several } from '../bans/helpers.ts';
import { DAY, eosId, startWorld, steamId } from '../support/harness.ts';

it('writes an audit row for every change, with who made it', async () => {
  const world = await startWorld();
  const { owner, moderator: user } = world;
  const [player, server] = [steamId(1), 'Narva'];
  const changes = [
    ['setup', { 'appeal-wait': 3 }, 'org_updated'],
    ['server add', { name: server, game: 'squad' }, 'server_created'],
    ['server edit', { server, scopes: 'EU' }, 'server_updated'],
    ['server rotate', { server }, 'server_token_rotated'],
    ['template set', { reason: 'Spam', ladder: '1d' }, 'template_saved'],
    ['template delete', { reason: 'Spam' }, 'template_deleted'],
    ['ban', { player, reason: 'Spam' }, 'ban_created'],
    ['resync', { player }, 'ban_sync_requested'],
    ['unban', { player }, 'ban_deleted'],
    ['server remove', { server }, 'server_deleted'],
    ['staff remove', { user }, 'staff_removed'],
    ['org add-manager', { user }, 'staff_set'],
    ['org rename', { name: 'Larks' }, 'org_renamed'],
    ['org toggle', {}, 'org_paused'],
    ['org toggle', {}, 'org_resumed'],
    ['org transfer', { user }, 'org_transferred'],
  ] as const;

  for (const [command, options, action] of changes) {
    const before = (await auditActions(world)).length;
    const reply = await owner.run(command, options);
    if (reply.buttons.includes('Confirm')) await owner.press(reply, 'Confirm');
    expect((await auditActions(world)).slice(before)).toEqual([action]);
    expect((await owner.run('audit')).plain.split('\n')[0]).toContain(
      `${owner.mention} ${SENTENCES[action].split(/[[{]/)[0]}`,
    );
  }
});

it('filters the audit by actor, action, player and time, and pages it', async () => {
  const world = await startWorld();
  const robin = await addLinked(world, 'robin', 1);
  const first = await ban(world, 1);
  await expect.poll(() => first.plain).toContain('told by DM');
  await world.advance(3 * DAY);
  await world.owner.run('ban', { player: steamId(2), reason: 'Spam' });
  await world.owner.run('unban', { player: steamId(1) });
  const found = async (options: object) =>
    (await world.moderator.run('audit', { action: 'ban', ...options })).plain
      .match(/\w*banned \S+ \(#\d+/g)
      ?.map((line) => line.replace(/ \S+ \(/, ' '));

  expect(await found({ actor: world.moderator })).toEqual(['banned #1']);
  expect(await found({ action: 'ban_deleted' })).toEqual(['unbanned #1']);
  expect(await found({ player: robin.mention })).toEqual(['unbanned #1', 'banned #1']);
  expect(await found({ since: '1d' })).toEqual(['unbanned #1', 'banned #2']);
  expect(await found({ until: '1d' })).toEqual(['banned #1']);
  expect((await world.moderator.run('audit', { since: 'lately' })).plain).toContain('is not a time');

  await world.moderator.press(await ban(world, several(8, 10)), 'Confirm');
  const page = await world.moderator.run('audit', { action: 'ban_created' });
  expect((await world.moderator.press(page, 'Next')).plain.match(/#\d+/g)).toEqual(['#2', '#1']);
});

it("shows each server's connection, players, waiting changes and last fetch, and the totals", async () => {
  const world = await startWorld();
  const seven = await world.addSevenDays();
  const squad = await world.addSquad();
  const viewer = await addStaff(world, 'viewer');
  squad.join({ name: 'Robin', steam: steamId(5), eos: eosId(5) });
  await seven.down();
  await ban(world, 1);
  await squad.changeMap();

  const status = async () => (await viewer.run('status')).plain;
  await expect
    .poll(status)
    .toMatch(/Narva\*\* is connected, with 1 player.*\n.*No change is waiting.*bans <t:/);
  await expect.poll(status).toMatch(/Navezgane\*\* cannot be reached.*\n.*1 change waiting, 1 failed/);
  expect(await status()).toContain('1 active ban, 0 pending appeals');
});

it('deletes a message and keeps all its text, where the bot may', async () => {
  const world = await startWorld();
  const robin = world.guild.addMember('robin');
  const text = `@everyone ${'free skins '.repeat(150)}today`;
  const message = robin.say(world.guild.general, text);
  const remove = async (member = world.moderator) =>
    (await member.contextMenu('Delete and log', message)).plain;
  const allowed = world.guild.botPermissions;

  expect(await remove(robin)).toContain('moderator level');
  world.guild.botPermissions &= ~PermissionFlagsBits.ManageMessages;
  expect(await remove()).toContain('Manage Messages');
  expect([message.deleted, await auditActions(world, 'message')]).toEqual([false, []]);

  world.guild.botPermissions = allowed;
  await remove();
  expect(message.deleted).toBe(true);
  expect((await logged(world, /deleted a message/))?.pings.everyone).toBe(false);
  expect((await world.moderator.run('audit', { player: robin.mention })).plain).toContain(text);
});
