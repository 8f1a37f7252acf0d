import { expect, it, onTestFinished } from 'vitest';
import { createStorage } from '../support/database.ts';
import type { Member } from '../support/discord/index.ts';
import { MINUTE, startWorld, steamId } from '../support/harness.ts';
import { World } from '../support/world.ts';
import { addressIn, listed, logged, makeGroup, steamIds } from './helpers.ts';

async function follow(owner: Member, group: string, url?: string, remoteGroup?: string) {
  const reply = await owner.run('group import', {
    group,
    ...(url && { url }),
    ...(remoteGroup && { 'remote-group': remoteGroup }),
  });
  expect(reply.plain).toMatch(/^✅/);
}

it('lets a removed member go from two Gatehouses that follow each other, even the last', async () => {
  const here = await startWorld();
  const storage = await createStorage();
  const there = await World.start(storage);
  onTestFinished(async () => {
    await there.stop();
    await storage.remove();
  });
  const [ours, theirs] = [await makeGroup(here.owner, 'Clan'), await makeGroup(there.owner, 'Clan')];
  await here.owner.run('group add', { group: 'Clan', player: steamId(1) });
  await there.owner.run('group add', { group: 'Clan', player: steamId(2) });
  await follow(there.owner, 'Clan', ours);
  await follow(here.owner, 'Clan', theirs);
  const refreshed = async () => {
    for (const world of [here, there]) await world.advance(15 * MINUTE);
    return [await listed(ours), await listed(theirs)];
  };
  expect(await refreshed()).toEqual([steamIds(1, 2), steamIds(1, 2)]);

  await there.owner.run('group remove', { group: 'Clan', player: steamId(2) });
  expect(await listed(theirs)).toEqual(steamIds(1));
  expect(await refreshed()).toEqual([steamIds(1), steamIds(1)]);
  await here.owner.run('group remove', { group: 'Clan', player: steamId(1) });
  expect(await refreshed()).toEqual([[], []]);
});

it('passes members down a chain, and not round a ring through tag and server lists', async () => {
  const world = await startWorld();
  const { owner } = world;
  const server = (await world.addSquad('Narva', { rcon: false })).adminListUrl ?? '';
  const urls = [await makeGroup(owner, 'A'), await makeGroup(owner, 'B'), await makeGroup(owner, 'C')];
  const tag = addressIn(await owner.run('tag create', { name: 'Both' }));
  for (const group of ['A', 'C']) await owner.run('group tag', { group, tag: 'Both' });
  for (const player of steamIds(1, 2)) await owner.run('group add', { group: 'A', player });
  await follow(owner, 'B', tag);
  await follow(owner, 'C', urls[1]);
  await follow(owner, 'A', server);
  const settled = async () => {
    for (const group of ['A', 'C', 'B', 'A', 'C', 'B']) await follow(owner, group);
    return Promise.all(urls.map(listed));
  };
  expect(await settled()).toEqual(Array(3).fill(steamIds(1, 2)));

  await owner.run('group add', { group: 'C', player: steamId(2) });
  for (const player of steamIds(1, 2)) await owner.run('group remove', { group: 'A', player });
  expect(await settled()).toEqual(Array(3).fill(steamIds(2)));
  await owner.run('group remove', { group: 'C', player: steamId(2) });
  expect(await settled()).toEqual([[], [], []]);
});

it("follows one of another org's groups by its real name, and keeps it while that is paused or emptied", async () => {
  const world = await startWorld();
  const ally = world.discord.addGuild({ name: 'Allies' }).owner;
  const server = (await world.addSquad('Narva', { rcon: false })).adminListUrl ?? '';
  for (const [name, numbers] of [
    ['Волки [EU]', [1, 2]],
    ['Staff', [2, 3]],
  ] as const) {
    await makeGroup(world.owner, name);
    for (const player of steamIds(...numbers)) await world.owner.run('group add', { group: name, player });
  }
  const url = await makeGroup(ally, 'Guests');
  await follow(ally, 'Guests', server, 'волки [eu]');
  expect(await listed(url)).toEqual(steamIds(1, 2));
  const refresh = async () => (await ally.run('group import', { group: 'Guests' })).plain;

  await world.owner.run('group toggle', { group: 'Волки [EU]' });
  expect(await refresh()).toMatch(/no group called.*It has "Staff"/);
  await world.owner.run('group toggle', { group: 'Волки [EU]' });
  for (const player of steamIds(1, 2)) await world.owner.run('group remove', { group: 'Волки [EU]', player });
  expect(await refresh()).toMatch(/suddenly empty/);
  expect(await listed(url)).toEqual(steamIds(1, 2));
  expect(await logged(world, /remote list/)).toEqual([]);
});
