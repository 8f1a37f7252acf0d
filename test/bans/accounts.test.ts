import { PermissionFlagsBits } from 'discord.js';
import { expect, it } from 'vitest';
import { prove } from '../access/helpers.ts';
import { eosId, MINUTE, startWorld, steamId } from '../support/harness.ts';
import {
  addLinked,
  addStaff,
  ageClaims,
  ban,
  delivered,
  fillIn,
  listed,
  logged,
  storedBans,
} from './helpers.ts';

it('bans every id of a member from the context menu, and keeps them when the member unlinks', async () => {
  const world = await startWorld();
  const seven = await world.addSevenDays();
  const robin = await addLinked(world, 'robin', 1);
  await robin.run('link', { id: eosId(2) });
  await ageClaims(world, robin);
  expect((await robin.contextMenu('Ban', world.moderator)).plain).toContain('moderator level');

  const form = await world.moderator.contextMenu('Ban', robin);
  const mistake = await world.moderator.submit(form, { reason: 'Griefing', duration: '7' });
  const reply = await fillIn(world.moderator, mistake, 'Try again', { duration: '7d' });
  expect(reply.plain).toMatch(/> Griefing[\s\S]*Covers .*only claimed.* and .*only claimed/);
  await expect.poll(() => seven.activeBans()).toEqual([`EOS_${eosId(2)}`, listed(1)]);

  expect((await robin.run('unlink')).plain).toContain('Unlinked');
  const replaced = await world.moderator.press(await ban(world, robin.mention), 'Confirm');
  await expect.poll(() => replaced.plain).toMatch(/#2[\s\S]*Navezgane\*\*: synced/);
  expect(seven.activeBans()).toEqual([`EOS_${eosId(2)}`, listed(1)]);
});

it("takes a stranger's id off an account ban, and keeps it off when the ban is replaced", async () => {
  const world = await startWorld();
  const squad = await world.addSquad();
  const robin = await addLinked(world, 'robin', 1);
  await robin.run('link', { id: eosId(2) });
  await ageClaims(world, robin);
  const card = await ban(world, robin.mention);

  await world.moderator.press(await world.moderator.select(card, eosId(2)), 'Confirm');
  await world.moderator.press(await ban(world, robin.mention, { duration: '1d' }), 'Confirm');
  await squad.changeMap();
  expect([...squad.bans.keys()]).toEqual([steamId(1)]);
  expect(await storedBans(world)).toMatchObject([{ replaced: true }, { status: 'active' }]);
});

it('warns that a member with no game id cannot be kept out', async () => {
  const world = await startWorld();
  await world.addSquad();
  const reply = await ban(world, world.guild.addMember('robin').mention);
  expect(reply.plain).toContain('linked no game id');
  expect(reply.plain).not.toContain('synced');
});

it('sends the DM before the guild ban, and lifts the guild ban when ours is lifted or runs out', async () => {
  const world = await startWorld();
  const [robin, sam] = [world.guild.addMember('robin'), world.guild.addMember('sam')];
  world.discord.failNext({ match: /POST \/users\/@me\/channels/, status: 503, times: 4 });

  const reply = await ban(world, robin.mention, { discord: true });
  await expect.poll(() => reply.plain).toContain('Banned from this Discord too');
  expect(robin.dms.map(({ plain }) => plain)).toEqual([expect.stringContaining('Discord server too')]);
  await world.moderator.press(await ban(world, robin.mention, { duration: '2d' }), 'Confirm');
  await ban(world, sam.mention, { discord: true, duration: '5m' });
  await delivered(world);
  expect([...world.guild.bans.keys()]).toEqual([robin.id, sam.id]);
  expect(world.discord.requests.filter((line) => line.startsWith('DELETE'))).toEqual([]);

  const lifted = await world.moderator.run('unban', { player: robin.id });
  await expect.poll(() => lifted.plain).toContain('Unbanned from this Discord too');
  expect([...world.guild.bans.keys()]).toEqual([sam.id]);
  await world.advance(5 * MINUTE);
  await expect.poll(() => world.guild.bans.size).toBe(0);
});

it('leaves a guild ban that was there before, and says so', async () => {
  const world = await startWorld();
  const robin = world.guild.addMember('robin');
  world.guild.ban(robin, 'Spam');

  const reply = await ban(world, robin.id, { discord: true });
  await expect.poll(() => reply.plain).toContain('not made by Gatehouse');
  const lifted = await world.moderator.run('unban', { player: robin.id });
  await delivered(world);
  expect(lifted.plain).toContain('not made by Gatehouse');
  expect(world.guild.bans.get(robin.id)).toEqual({ reason: 'Spam' });
});

it('says when Discord refuses a ban or an unban, and carries it out on Resync', async () => {
  const world = await startWorld();
  const robin = world.guild.addMember('robin');
  const allowed = world.guild.botPermissions;
  const forbidden = allowed & ~PermissionFlagsBits.BanMembers;

  world.guild.botPermissions = forbidden;
  const reply = await ban(world, robin.mention, { discord: true });
  await expect.poll(() => reply.plain).toMatch(/Discord refused the ban.*Ban Members/);
  world.guild.botPermissions = allowed;
  await world.moderator.press(await logged(world, /could not be banned in Discord/), 'Resync');
  await delivered(world);
  expect(world.guild.bans.has(robin.id)).toBe(true);

  world.guild.botPermissions = forbidden;
  const lifted = await world.moderator.run('unban', { player: robin.id });
  await expect.poll(() => lifted.plain).toContain('Discord refused the unban');
  world.guild.botPermissions = allowed;
  await world.moderator.press(lifted, 'Resync');
  await expect.poll(() => world.guild.bans.size).toBe(0);
});

it('raises no alarm about lifting a guild ban that Discord never made', async () => {
  const world = await startWorld();
  const robin = world.guild.addMember('robin');
  world.guild.botPermissions &= ~PermissionFlagsBits.BanMembers;
  await ban(world, robin.mention, { discord: true });
  await delivered(world);

  const lifted = await world.moderator.run('unban', { player: robin.id });
  await delivered(world);
  expect(lifted.plain).not.toContain('Discord');
  expect(world.log.texts.filter((text) => text.includes('could not be'))).toHaveLength(1);
});

it('lets nobody ban themselves, or staff at their level or above', async () => {
  const world = await startWorld();
  const role = world.guild.addRole('Mods');
  const peer = world.guild.addMember('peer', { roles: [role] });
  const admin = world.guild.addMember('admin', {
    roles: [world.guild.addRole('Admins', { administrator: true })],
  });
  await world.owner.run('staff set', { level: 'moderator', role });
  await world.moderator.run('link', { id: steamId(1) });
  await prove(world, peer, 2);
  const holders = () => world.db.selectFrom('players').select('roleIds').execute();
  await expect.poll(async () => (await holders()).flatMap(({ roleIds }) => roleIds)).toHaveLength(2);

  for (const self of [world.moderator.mention, steamId(1)])
    expect((await ban(world, self)).plain).toContain('yourself');
  for (const other of [peer.mention, steamId(2), admin.mention, world.owner.id, `${steamId(3)}, ${peer.id}`])
    expect((await ban(world, other)).plain).toMatch(/is staff .* nobody was banned/);
  expect(await storedBans(world)).toEqual([]);

  expect((await ban(world, (await addStaff(world, 'viewer')).mention)).plain).toContain('Banned');
  expect((await admin.run('ban', { player: peer.mention, reason: 'Abuse' })).plain).toContain('Banned');
});

it('does not let a banned moderator lift or shorten their own ban', async () => {
  const world = await startWorld();
  const { moderator } = world;
  await world.owner.run('ban', { player: moderator.mention, reason: 'Abuse', scope: 'SQUAD' });
  const card = await moderator.press(await logged(world, /banned/), 'Open');

  expect((await moderator.run('unban', { player: moderator.mention })).plain).toContain('is on you');
  expect((await fillIn(moderator, card, 'Unban')).plain).toContain('is on you');
  expect((await fillIn(moderator, card, 'Edit', { duration: '1m' })).plain).toContain('is on you');
  expect(await storedBans(world)).toMatchObject([{ status: 'active', expiresAt: null }]);
});
