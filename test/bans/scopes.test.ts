import { expect, it } from 'vitest';
import { startWorld, steamId } from '../support/harness.ts';
import { ban, hoursUntil, listed, storedBans } from './helpers.ts';

it('bans in one game, label or server, and follows a change of labels', async () => {
  const world = await startWorld();
  const eu = await world.addSevenDays('Berlin', { scopes: 'EU' });
  const us = await world.addSevenDays('Dallas');
  const squad = await world.addSquad('Narva', { scopes: 'eu' });
  for (const [index, scope] of ['squad', 'eu', 'dallas', 'all'].entries())
    await ban(world, index + 1, { scope });

  await expect.poll(() => eu.activeBans()).toEqual([listed(2), listed(4)]);
  await expect.poll(() => us.activeBans()).toEqual([listed(3), listed(4)]);
  await squad.changeMap();
  expect([...squad.bans.keys()]).toEqual([1, 2, 4].map(steamId));

  await world.owner.run('server edit', { server: 'Berlin', scopes: 'none' });
  await world.owner.run('server edit', { server: 'Dallas', scopes: 'EU, PvE' });
  await world.owner.run('server edit', { server: 'Narva', scopes: 'PvE' });
  await expect.poll(() => eu.activeBans()).toEqual([listed(4)]);
  await expect.poll(() => us.activeBans()).toEqual([2, 3, 4].map(listed));
  await squad.changeMap();
  expect([...squad.bans.keys()]).toEqual([1, 4].map(steamId));
});

it("keeps a server's own bans when it is renamed", async () => {
  const world = await startWorld();
  const squad = await world.addSquad('Narva');
  await ban(world, 1, { scope: 'narva' });

  await world.owner.run('server edit', { server: 'Narva', name: 'Yehorivka' });
  await ban(world, 2, { scope: 'yehorivka' });
  await squad.changeMap();
  expect([...squad.bans.keys()]).toEqual([1, 2].map(steamId));
  const offered = await world.moderator.autocomplete('ban', { scope: 'y' }, 'scope');
  expect(offered.map(({ value }) => value)).toEqual(['YEHORIVKA']);
});

it('holds the longest of overlapping bans, asks which to lift, and falls back to the next', async () => {
  const world = await startWorld();
  const seven = await world.addSevenDays();
  const hoursLeft = () => hoursUntil(world, seven.bans.get(listed(1))?.until);
  await ban(world, 1, { duration: '10d', scope: '7dtd' });
  const shorter = await ban(world, 1, { duration: '1d' });
  await expect.poll(() => shorter.plain).toContain('synced');
  expect(hoursLeft()).toBe(240);

  const asked = await world.moderator.run('unban', { player: steamId(1) });
  expect(asked.buttons).toEqual(['Lift #1', 'Lift #2', 'Lift all of these']);
  await world.moderator.press(asked, 'Lift #1');
  expect(asked.plain).toMatch(/Lifted ban #1[\s\S]*Another ban still covers them: #2/);
  await expect.poll(hoursLeft).toBe(24);

  await ban(world, 1, { scope: 'navezgane' });
  await world.moderator.press(await world.moderator.run('unban', { player: steamId(1) }), 'Lift all');
  await expect.poll(() => seven.activeBans()).toEqual([]);
});

it('lifts only the ban in the scope that is given, and offers the others when none is there', async () => {
  const world = await startWorld();
  await ban(world, 1, { scope: 'squad' });
  await ban(world, 1);
  const unban = () => world.moderator.run('unban', { player: steamId(1), scope: 'squad' });

  expect((await unban()).plain).toContain('Lifted ban #1');
  const asked = await unban();
  expect(asked.plain).toContain('Nothing was lifted');
  await world.moderator.press(asked, 'Lift #2');
  expect(await storedBans(world)).toMatchObject([{ status: 'lifted' }, { status: 'lifted' }]);
});
