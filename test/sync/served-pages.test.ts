import { Readable } from 'node:stream';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import type { GameId } from '../../adapters/adapter.ts';
import { SquadAdmins } from '../../adapters/squad/lists.ts';
import type { Group } from '../../src/db/tables.ts';
import { AdminPages } from '../../src/sync/served/admin-pages.ts';
import { fetchList, parseAdminList, parseBanList } from '../support/games/squad-lists.ts';
import { DAY, startWorld, steamId } from '../support/harness.ts';
import { ban, banMany } from './helpers.ts';

it('lists an id once, by its longest ban, as bans on it come and go far apart in a long list', async () => {
  const world = await startWorld();
  const squad = await world.addSquad('Narva', { rcon: false });
  await ban(world, 1, { duration: '7d', reason: 'A week' });
  await banMany(world, 2, 1_200);
  const lines = async () => {
    const text = await fetchList(squad.banListUrl);
    expect(parseBanList(text).size).toBe(text.split('\n').length - 1);
    return text.split('\n').filter((line) => line.startsWith(steamId(1)));
  };
  expect(await lines()).toEqual([expect.stringContaining('A week')]);

  const longer = await ban(world, 1, { scope: 'SQUAD', reason: 'For good' });
  expect(await lines()).toEqual([`${steamId(1)}:0 //For good`]);
  await world.moderator.submit(await world.moderator.press(longer, 'Unban'), {});
  expect(await lines()).toEqual([expect.stringContaining('A week')]);
  await world.advance(8 * DAY);
  expect(await lines()).toEqual([]);
  expect(parseBanList(await fetchList(squad.banListUrl)).size).toBe(1_200);
});

it("follows a server's change of scopes, and takes a forgotten player's id out of other bans' reasons", async () => {
  const world = await startWorld();
  const squad = await world.addSquad('Narva', { rcon: false });
  await world.addSquad('Yehorivka', { rcon: false, scopes: 'EU' });
  await ban(world, 1, { scope: 'EU', reason: `Friend of ${steamId(2)}` });
  await world.guild.addMember('friend').run('link', { id: steamId(2) });
  expect(await fetchList(squad.banListUrl)).toBe('// Nobody is banned.\n');
  await world.owner.run('server edit', { server: 'Narva', scopes: 'EU' });
  expect(await fetchList(squad.banListUrl)).toContain(steamId(2));

  await world.owner.press(await world.owner.run('player forget', { player: steamId(2) }), /Confirm/);
  expect(await fetchList(squad.banListUrl)).toBe(`${steamId(1)}:0 //Friend of …\n`);
});

const GROUPS = [
  { id: 'a', name: 'VIP', permissions: ['reserve'] },
  { id: 'b', name: 'V.I.P.', permissions: ['kick'] },
] as Group[];

it('gives each id the union of its permissions, once, after any changes to a long admin list', async () => {
  // Few enough players and ids that they meet, and spread over three pages.
  const number = fc.constantFrom(1, 2, 499, 500, 501, 1_000, 1_001, 1_100, 1_101, 1_102);
  const membership = fc.record({ ids: fc.uniqueArray(number, { maxLength: 2 }), group: fc.nat(1) });
  const edit = fc.array(fc.tuple(number, fc.array(membership, { maxLength: 2 })), { maxLength: 3 });
  const listed = (player: number, { ids, group }) => ({
    playerId: `player ${player}`,
    ids: ids.map((n: number): GameId => ({ type: 'steam_id', value: steamId(n) })),
    name: `Player ${player}`,
    groups: [GROUPS[group]] as [Group],
    via: null,
    revision: 0,
  });
  const property = fc.asyncProperty(fc.array(edit, { maxLength: 8 }), async (edits) => {
    const model = new Map(
      Array.from({ length: 1_100 }, (_, n) => [n + 1, [listed(n + 1, { ids: [n + 1], group: 0 })]]),
    );
    const pages = new AdminPages(new SquadAdmins(), false);
    await pages.fill(Readable.from([[...model.values()].flat()]), GROUPS);
    for (const changes of edits.map((each) => new Map(each))) {
      for (const [player, memberships] of changes)
        model.set(
          player,
          memberships.map((each) => listed(player, each)),
        );
      const players = [...changes.keys()];
      await pages.replace(
        players.map((player) => `player ${player}`),
        players.flatMap((player) => model.get(player) ?? []),
        GROUPS,
      );
    }
    const expected = new Map<string, string[]>();
    for (const { ids, groups } of [...model.values()].flat())
      for (const { value } of ids)
        expected.set(value, [...new Set([...(expected.get(value) ?? []), ...groups[0].permissions])].sort());
    const served = parseAdminList(pages.pieces.map(({ bytes }) => bytes).join(''));
    expect([...served].sort().join('\n')).toBe([...expected].sort().join('\n'));
  });
  await fc.assert(property, { numRuns: 40 });
});
