import { expect, it } from 'vitest';
import { addStaff, ban, fillIn, logged, several, storedBans } from '../bans/helpers.ts';
import { apiClient } from '../support/api.ts';
import { DAY, eosId, MINUTE, SECOND, startWorld, steamId } from '../support/harness.ts';
import { banLine, bannedIds, serveList } from '../transfer/support.ts';
import { adminGroup, levelOf, mayAdd, ownerBans, prove, runConfirmed } from './helpers.ts';

it('counts edits and exemptions towards the brake, but not a note', async () => {
  const world = await startWorld();
  const { moderator } = world;
  const card = await ban(world, 100);
  await runConfirmed(moderator, 'ban', { player: several(17), reason: 'Raid' });
  await moderator.run('feed exempt', { player: steamId(50) });
  await fillIn(moderator, card, 'Edit', { duration: '9d' });

  expect((await fillIn(moderator, card, 'Edit', { duration: '1min' })).plain).toContain('would pass 20');
  await logged(world, /was stopped/);
  await fillIn(moderator, card, 'Edit', { note: 'Seen twice' });
  const [stored] = await storedBans(world);
  expect(stored?.note).toBe('Seen twice');
  expect(Number(stored?.expiresAt) - world.clock.now().getTime()).toBeGreaterThan(8 * DAY);
});

it('brakes a key only once its maker is no longer a manager', async () => {
  const world = await startWorld();
  const maker = await addStaff(world, 'manager');
  const api = await apiClient(world, 'moderator', maker);
  const post = (n: number) => api.post('/bans', { identifierType: 'steam_id', identifierValue: steamId(n) });
  await runConfirmed(maker, 'ban', { player: several(20), reason: 'Raid' });
  expect((await post(30)).status).toBe(201);
  await world.owner.run('staff set', { level: 'moderator', user: maker });
  expect((await post(31)).status).toBe(429);
});

it('lets a moderator lengthen no ban that they could not have made', async () => {
  const world = await startWorld();
  const peer = await addStaff(world, 'moderator', 'peer');
  await ownerBans(world, peer.mention, { duration: '1h' });
  const card = await world.moderator.press(await logged(world, /banned/), 'Open');
  expect((await fillIn(world.moderator, card, 'Edit', { duration: 'permanent' })).plain).toContain(
    'is staff',
  );
});

it('kicks no proved staff for the name or address ban of someone below them', async () => {
  const world = await startWorld();
  const seven = await world.addSevenDays();
  const viewer = await addStaff(world, 'viewer');
  await prove(world, world.owner, 1);
  await prove(world, viewer, 3);
  await ban(world, 'name:Boss');
  await ban(world, '192.0.2.0/24');

  seven.join({ name: 'Boss', steam: steamId(1), eos: eosId(1), ip: '192.0.2.1' });
  seven.join({ name: 'boss', steam: steamId(2), eos: eosId(2), ip: '198.51.100.1' });
  seven.join({ name: 'Viewer', steam: steamId(3), eos: eosId(3), ip: '192.0.2.3' });
  await world.advance(5 * SECOND);
  await expect.poll(() => seven.online.map(({ name }) => name)).toEqual(['Boss']);
  for (const player of ['name:BOSS', '192.0.2.1'])
    expect((await ban(world, player, { scope: '7DTD' })).plain).toMatch(/is staff \(owner\)/);
});

it('lets a manager take no server out of a ban that is on them', async () => {
  const world = await startWorld();
  const manager = await addStaff(world, 'manager');
  await world.addSquad('Narva', { scopes: 'EU', rcon: false });
  await ownerBans(world, manager.mention, { scope: 'EU' });
  expect((await manager.run('server edit', { server: 'Narva', scopes: 'US' })).plain).toContain('is on you');
  expect((await manager.run('server remove', { server: 'Narva' })).plain).toContain('is on you');
  expect((await manager.run('server edit', { server: 'Narva', scopes: 'EU, US' })).plain).not.toContain('❌');
});

it("lets a manager neither suspend a peer by a link nor strip the owner's shield", async () => {
  const world = await startWorld();
  const [manager, peer] = [await addStaff(world, 'manager'), await addStaff(world, 'manager', 'peer')];
  await prove(world, world.owner, 1);
  await ban(world, 2);
  for (const [command, options] of [
    ['player link', { user: peer, id: steamId(2), verified: true }],
    ['player link', { user: manager, id: steamId(1) }],
    ['player unlink', { player: steamId(1) }],
  ] as const)
    expect((await runConfirmed(manager, command, options)).plain).toContain('at your level or above');
  expect(await levelOf(peer)).toBe('manager');
});

it("spares no id from a feed for a staff member's claim, nor lets them exempt it", async () => {
  const world = await startWorld();
  const { url } = await serveList(banLine(1));
  await runConfirmed(world.owner, 'feed add', { name: 'Allies', url, mode: 'enforce' });
  await world.moderator.run('link', { id: steamId(1) });
  await world.advance(15 * MINUTE);
  expect((await world.moderator.run('feed exempt', { player: steamId(1) })).plain).toContain('yourself');
  expect(await bannedIds(world)).toEqual([steamId(1)]);
});

it("lets a group's moderator give admin rights to others only, and at the brake's pace", async () => {
  const world = await startWorld();
  const group = await adminGroup(world.owner);
  const helper = world.guild.addMember('helper');
  await helper.run('link', { id: steamId(99) });
  await runConfirmed(world.owner, 'group moderator', { group, user: helper });
  for (const player of [helper.mention, steamId(99)])
    expect((await helper.run('group add', { group, player })).plain).toContain('yourself');
  const added = [];
  for (let n = 1; n <= 21; n++) added.push(await mayAdd(helper, group, n));
  expect(added.indexOf(false)).toBe(20);
});

it('leaves a Discord ban that an admin made again by hand, with no reason', async () => {
  const world = await startWorld();
  const robin = world.guild.addMember('robin');
  const card = await ban(world, robin.mention, { discord: true });
  await expect.poll(() => card.plain).toContain('Banned from this Discord too');
  world.guild.unban(robin);
  world.guild.ban(robin);

  const lifted = await world.moderator.run('unban', { player: robin.id });
  await expect.poll(() => lifted.plain).toContain('not made by Gatehouse');
  expect(world.guild.bans.has(robin.id)).toBe(true);
});
