import { expect, it } from 'vitest';
import { addStaff, ban, storedBans } from '../bans/helpers.ts';
import { apiClient } from '../support/api.ts';
import { HOUR, startWorld, steamId } from '../support/harness.ts';
import { levelOf, mayAdd, ownerBans, prove, runConfirmed } from './helpers.ts';

it("suspends a banned manager's level, keys and group rights until the ban ends", async () => {
  const world = await startWorld();
  const manager = await addStaff(world, 'manager');
  const api = await apiClient(world, 'manager', manager);
  await manager.run('group create', { name: 'Clan' });
  await ownerBans(world, manager.mention, { duration: '1h' });

  for (const [command, options] of [
    ['apikey create', { name: 'New', level: 'manager' }],
    ['unban', { player: '#1' }],
    ['group add', { group: 'Clan', player: steamId(1) }],
  ] as const)
    expect((await manager.run(command, options)).plain).toMatch(/Ban #1 is on you.*suspended.*appeal/);
  expect(await api.get('/bans')).toMatchObject({ status: 403, text: expect.stringContaining('is banned') });
  expect((await world.owner.run('apikey list')).plain).toContain('Its maker is banned');
  expect((await manager.run('me')).plain).toContain('Abuse');
  expect((await manager.run('appeal')).modal).toBeDefined();

  await world.advance(HOUR);
  expect((await api.get('/bans')).status).toBe(200);
  expect(await mayAdd(manager, 'Clan')).toBe(true);
});

it('suspends nobody for a shadow ban or one in a scope, and never the owner', async () => {
  const world = await startWorld();
  const operator = world.guild.addMember('operator', { id: world.discord.ownerId });
  await ownerBans(world, world.moderator.mention, { shadow: true });
  await ownerBans(world, world.moderator.mention, { scope: 'SQUAD' });
  await operator.run('ban', { player: world.owner.mention, reason: 'Abuse' });
  expect(await storedBans(world)).toHaveLength(3);
  expect([await levelOf(world.moderator), await levelOf(world.owner)]).toEqual(['moderator', 'owner']);
});

it('keeps a moderator suspended who unlinks their banned account', async () => {
  const world = await startWorld();
  await prove(world, world.moderator, 1);
  await ownerBans(world, steamId(1));
  await runConfirmed(world.moderator, 'unlink');
  expect(await levelOf(world.moderator)).toBe('member');
  await world.owner.run('unban', { player: '#1' });
  expect(await levelOf(world.moderator)).toBe('moderator');
});

it('lets a claim neither shield an id nor suspend its claimer, who still cannot lift its ban', async () => {
  const world = await startWorld();
  const manager = await addStaff(world, 'manager');
  const api = await apiClient(world, 'manager', manager);
  await manager.run('link', { id: steamId(1) });
  const asked = await ban(world, 1);
  expect(asked.plain).toMatch(/is staff \(manager\) and claims/);
  await world.moderator.press(asked, 'Confirm');
  expect(await levelOf(manager)).toBe('manager');

  await runConfirmed(manager, 'unlink');
  const [stored] = await storedBans(world);
  expect((await manager.run('unban', { player: steamId(1) })).plain).toContain('is on you');
  expect((await api.delete(`/bans/${stored?.id}`)).status).toBe(403);
  expect((await runConfirmed(manager, 'player forget', { player: steamId(1) })).plain).toContain('is on you');
  const shorter = await runConfirmed(manager, 'ban', {
    player: steamId(1),
    reason: 'Brief',
    duration: '1min',
  });
  expect(shorter.plain).toContain('is on you');
  expect(await storedBans(world)).toMatchObject([{ status: 'active', expiresAt: null }]);
});

it('lets no moderator lift the ban on their claimed id by having it moved to another member', async () => {
  const world = await startWorld();
  await world.moderator.run('link', { id: steamId(1) });
  await ownerBans(world, steamId(1));
  await runConfirmed(world.owner, 'player link', { user: world.guild.addMember('alt'), id: steamId(1) });
  expect((await world.moderator.run('unban', { player: '#1' })).plain).toContain('is on you');
});

it("does not suspend an id's true owner for the ban of a member who claimed it", async () => {
  const world = await startWorld();
  const troll = world.guild.addMember('troll');
  await troll.run('link', { id: steamId(1) });
  await ownerBans(world, troll.mention);
  await runConfirmed(world.owner, 'player link', { user: world.moderator, id: steamId(1), verified: true });
  expect(await levelOf(world.moderator)).toBe('moderator');
});

it('lets no moderator give a suspended manager their level back', async () => {
  const world = await startWorld();
  const [manager, peer] = [await addStaff(world, 'manager'), await addStaff(world, 'manager', 'peer')];
  await ownerBans(world, manager.mention);
  expect((await world.moderator.run('unban', { player: '#1' })).plain).toContain('who is a manager');
  expect((await ban(world, manager.mention, { duration: '1min' })).plain).toContain('is staff');
  await peer.run('unban', { player: '#1' });
  expect(await levelOf(manager)).toBe('manager');
});
