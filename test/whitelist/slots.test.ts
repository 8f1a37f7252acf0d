import { expect, it } from 'vitest';
import { change } from '../../src/access/change.ts';
import { ensureAccount } from '../../src/players/create.ts';
import { grantTimed } from '../../src/whitelist/groups/members.ts';
import { findGroup } from '../../src/whitelist/groups/queries.ts';
import { DAY, HOUR, startWorld, steamId } from '../support/harness.ts';
import {
  actorOf,
  adminsFile,
  linkedMember,
  listed,
  makeGroup,
  remoteList,
  roleGroup,
  steamIds,
} from './helpers.ts';

it('holds the limit under concurrent adds', async () => {
  const { owner } = await startWorld();
  const url = await makeGroup(owner, 'Clan');
  await owner.run('group limit', { group: 'Clan', slots: 3 });
  const replies = await Promise.all(
    steamIds(1, 2, 3, 4, 5, 6, 7, 8).map((player) => owner.run('group add', { group: 'Clan', player })),
  );
  expect(replies.filter(({ plain }) => /is full: 3 of 3 slots/.test(plain))).toHaveLength(5);
  const [seated = '', ...others] = await listed(url);
  expect(others).toHaveLength(2);
  const shortening = await owner.run('group add', { group: 'Clan', player: seated, duration: '1d' });
  expect((await owner.press(shortening, /^Confirm/)).plain).toMatch(/^✅.*now stays until/);
});

it('queues role holders in order, moves them up, and lets no manual add pass them', async () => {
  const world = await startWorld();
  const { owner } = world;
  const { url, role } = await roleGroup(world);
  const shown = async () => (await owner.run('group show', { group: 'Clan' })).plain;
  await owner.run('group limit', { group: 'Clan', slots: 1 });
  await owner.run('group add', { group: 'Clan', player: steamId(9), duration: '1h' });
  const [second, first] = [await linkedMember(world, 2), await linkedMember(world, 1)];
  first.addRole(role);
  second.addRole(role);
  await expect.poll(shown).toContain(`Next in line: ${first.mention}, ${second.mention}`);
  expect((await first.run('me')).plain).toMatch(/number 1 in the queue/);

  // The slot is free by the clock before any sweep has seen it.
  await world.moveClock(HOUR);
  for (const player of [steamId(8), second.mention]) {
    expect((await owner.run('group add', { group: 'Clan', player })).plain).toMatch(/is full/);
  }
  await world.advance(0);
  expect(await listed(url)).toEqual(steamIds(1));

  await owner.run('group limit', { group: 'Clan', slots: 0 });
  expect(await listed(url)).toEqual(steamIds(1, 2));
  expect((await owner.run('group limit', { group: 'Clan', slots: 1 })).plain).toMatch(
    /1 of 1 slot, 1 waiting/,
  );
  expect(await listed(url)).toEqual(steamIds(1));
  first.removeRole(role);
  await expect.poll(() => listed(url)).toEqual(steamIds(2));
});

it('holds the limit for a remote list and for rewards, which add up', async () => {
  const world = await startWorld();
  const url = await makeGroup(world.owner, 'Clan');
  await world.owner.run('group limit', { group: 'Clan', slots: 2 });
  const remote = await remoteList(adminsFile({ Friends: [1, 2, 3] }));
  await world.owner.run('group import', { group: 'Clan', url: remote.url });
  const actor = await actorOf(world, world.owner);
  const reward = () =>
    change(world.bot.app, actor, 'manager', async (tx) => {
      const who = await ensureAccount(tx, { type: 'steam_id', value: steamId(4) });
      return grantTimed(tx, await findGroup(tx, 'Clan'), who, 'seeding', DAY);
    });

  const end = await reward();
  expect((await reward()).getTime() - end.getTime()).toBe(DAY);
  expect(await listed(url)).toEqual(steamIds(1, 2));

  remote.body = adminsFile({ Friends: [3] });
  await world.advance(DAY);
  expect(await listed(url)).toEqual(steamIds(3, 4));
  await world.advance(5 * DAY);
  expect(await listed(url)).toEqual(steamIds(3));
  expect((await reward()).getTime()).toBeGreaterThanOrEqual(end.getTime() + 6 * DAY);
  expect(await listed(url)).toEqual(steamIds(3, 4));
});
