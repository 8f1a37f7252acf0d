import { expect, it } from 'vitest';
import { addStaff, logged } from '../bans/helpers.ts';
import { apiClient } from '../support/api.ts';
import { MINUTE, startWorld, steamId } from '../support/harness.ts';
import { banLine, bannedIds, serveList } from '../transfer/support.ts';
import {
  addressIn,
  adminsFile,
  linkedMember,
  listed,
  makeGroup,
  remoteList,
  steamIds,
} from '../whitelist/helpers.ts';
import { adminGroup, levelOf, mayAdd, ownerBans, runConfirmed } from './helpers.ts';

it('shows what removed staff still hold, and takes it for good', async () => {
  const world = await startWorld();
  const { owner } = world;
  const manager = await addStaff(world, 'manager');
  const alt = await linkedMember(world, 1);
  const api = await apiClient(world, 'manager', manager, 'Website');
  const group = await adminGroup(manager);
  const url = addressIn(await owner.run('group show', { group }));
  const role = world.guild.addRole('Friends');
  alt.addRole(role);
  await manager.run('group-link', { role, group });
  await runConfirmed(manager, 'group moderator', { group, user: alt });
  await runConfirmed(manager, 'group import', { group, url: (await remoteList(adminsFile({ A: [2] }))).url });
  await manager.run('link', { id: steamId(3) });
  await manager.run('group add', { group, player: manager.mention });
  await expect.poll(() => listed(url)).toEqual(steamIds(1, 2, 3));

  const asked = await owner.run('staff remove', { user: manager });
  expect(asked.plain).toMatch(
    /key "Website"[\s\S]*ownership of "Admins"[\s\S]*admin rights[\s\S]*moderators[\s\S]*list[\s\S]*role links/,
  );
  expect(await levelOf(manager)).toBe('manager');
  expect((await owner.press(asked, 'Confirm')).plain).toMatch(/Took the \*\*manager[\s\S]*Website/);
  await world.advance(0);
  await expect.poll(() => listed(url)).toEqual([]);
  expect([await mayAdd(manager, group), await mayAdd(alt, group)]).toEqual([false, false]);

  await owner.run('staff set', { level: 'manager', user: manager });
  expect((await api.get('/bans')).status).toBe(403);
  expect(await mayAdd(alt, group)).toBe(false);
});

it('ends the group rights that hung on a role, but for a clan that has only reserved slots', async () => {
  const world = await startWorld();
  const role = world.guild.addRole('Admins', { administrator: true });
  const manager = world.guild.addMember('sam', { roles: [role] });
  const leader = world.guild.addMember('leader');
  await adminGroup(manager, 'Own');
  await adminGroup(manager, 'Handed');
  await manager.run('group create', { name: 'Clan' });
  for (const group of ['Handed', 'Clan'])
    await runConfirmed(manager, 'group transfer', { group, user: leader });
  await expect.poll(() => mayAdd(leader, 'Handed')).toBe(true);

  manager.removeRole(role);
  expect(await mayAdd(manager, 'Own')).toBe(false);
  await expect.poll(() => mayAdd(leader, 'Handed')).toBe(false);
  expect(await mayAdd(leader, 'Clan')).toBe(true);
  expect((await world.owner.run('group show', { group: 'Handed' })).plain).toContain('No rights now');

  await runConfirmed(world.owner, 'group transfer', { group: 'Handed', user: leader });
  expect(await mayAdd(leader, 'Handed')).toBe(true);
  expect((await world.owner.run('staff remove', { user: manager })).plain).toContain('ownership of "Own"');
});

it("suspends a banned clan leader's deputies and remote list, until someone takes them over", async () => {
  const world = await startWorld();
  const [leader, deputy, friend] = ['leader', 'deputy', 'friend'].map((name) => world.guild.addMember(name));
  const group = 'Clan';
  const url = await makeGroup(world.owner, group);
  const remote = await remoteList(adminsFile({ A: [1] }));
  await world.owner.run('group transfer', { group, user: leader });
  await leader.run('group import', { group, url: remote.url });
  await leader.run('group moderator', { group, user: deputy, members: true, moderators: true });
  await deputy.run('group moderator', { group, user: friend });

  await ownerBans(world, leader.mention);
  expect((await friend.run('group add', { group, player: steamId(5) })).plain).toContain('have lapsed');
  remote.body = adminsFile({ A: [1, 2] });
  await world.advance(15 * MINUTE);
  await logged(world, /remote list is paused/);
  expect(await listed(url)).toEqual(steamIds(1));

  await world.owner.run('group import', { group });
  expect(await listed(url)).toEqual(steamIds(1, 2));
  await world.owner.run('group moderator', { group, user: deputy });
  expect(await mayAdd(friend, group)).toBe(true);
});

it('keeps the moderators of an owner who hands their group on', async () => {
  const world = await startWorld();
  const [leader, deputy, heir] = ['leader', 'deputy', 'heir'].map((name) => world.guild.addMember(name));
  const group = 'Clan';
  await makeGroup(world.owner, group);
  await world.owner.run('group transfer', { group, user: leader });
  await leader.run('group moderator', { group, user: deputy });
  await runConfirmed(leader, 'group transfer', { group, user: heir });
  expect([await mayAdd(leader, group), await mayAdd(deputy, group)]).toEqual([false, true]);
});

it("takes no new bans from a sacked manager's feed until another adopts it", async () => {
  const world = await startWorld();
  const manager = await addStaff(world, 'manager');
  const list = await serveList(banLine(1));
  await runConfirmed(manager, 'feed add', { name: 'Theirs', url: list.url, mode: 'enforce' });
  await runConfirmed(world.owner, 'staff remove', { user: manager });
  list.body += banLine(2);
  await world.advance(15 * MINUTE);
  await logged(world, /feed adopt/);
  expect(await bannedIds(world)).toEqual(steamIds(1));

  await world.owner.run('feed adopt', { feed: 'Theirs' });
  await world.advance(0);
  expect(await bannedIds(world)).toEqual(steamIds(1, 2));
});
