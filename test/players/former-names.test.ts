import { expect, it } from 'vitest';
import { system } from '../../src/access/actor.ts';
import { change } from '../../src/access/change.ts';
import { renameAccounts } from '../../src/players/former-names.ts';
import { ban, look, storedBans } from '../bans/helpers.ts';
import { apiClient } from '../support/api.ts';
import { eosId, startWorld, steamId } from '../support/harness.ts';
import type { World } from '../support/world.ts';

async function startWithNames(...names: string[]) {
  const world = await startWorld();
  const squad = await world.addSquad();
  for (const name of names) {
    squad.online.length = 0;
    squad.join({ name, steam: steamId(1), eos: eosId(1) });
    await look(world, 'Narva');
  }
  return { world, squad };
}

/** Renames every account again and again, each time a moment later. */
async function renameAll(world: World, count: number) {
  const accounts = await world.db.selectFrom('accounts').select(['id', 'orgId']).execute();
  await change(world.bot.app, system(accounts[0]?.orgId ?? ''), 'viewer', async (tx) => {
    for (let n = 1; n <= count; n++) {
      const named = accounts.map(({ id }) => ({ id, name: `Alias ${n}` }));
      await renameAccounts({ ...tx, now: new Date(tx.now.getTime() + n) }, named);
    }
  });
}

const found = async (world: World, search: string) =>
  (await world.moderator.run('player list', { search })).plain;

it('keeps each name once, with when, and finds the player by any of them', async () => {
  const { world } = await startWithNames('Ｓneaky Pete', '忍者', 'Ｓneaky Pete', 'Honest Abe');
  const { moderator } = world;
  expect((await moderator.run('player show', { player: steamId(1) })).plain).toMatch(
    /Formerly Ｓneaky Pete \(until .*\) and 忍者/,
  );
  const [pete, ninja] = (await (await apiClient(world, 'viewer')).get(`/players/${steamId(1)}`)).body
    .formerNames;
  expect([pete.firstSeenAt < ninja.firstSeenAt, pete.lastSeenAt > ninja.lastSeenAt]).toEqual([true, true]);

  for (const typed of ['sneaky', 'aky pe', '忍者']) {
    expect(await found(world, typed)).toContain('Honest Abe');
    expect(await moderator.autocomplete('kick', { player: typed }, 'player')).toMatchObject([
      { name: expect.stringContaining('Honest Abe (was '), value: steamId(1) },
    ]);
  }
  expect(await found(world, 'pete sneaky')).toContain('No players match');
});

it('reads a pasted label as the one player, whatever ids their names hold', async () => {
  const { world } = await startWithNames(`zed, ${steamId(2)},`, `a, ${steamId(3)},`);
  const [label] = await world.moderator.autocomplete('ban', { player: 'zed' }, 'player');
  expect(label?.name).toContain('(was zed');
  await ban(world, label?.name ?? '');
  expect(await storedBans(world)).toMatchObject([{ identifierValue: steamId(1) }]);
});

it('keeps the names of both when two accounts turn out to be one', async () => {
  const { world, squad } = await startWithNames();
  squad.join({ name: 'On Epic', eos: eosId(1) });
  await look(world, 'Narva');
  await world.guild.addMember('robin').run('link', { id: steamId(1) });
  squad.leave('On Epic');
  squad.join({ name: 'On Steam', steam: steamId(1), eos: eosId(1) });
  await look(world, 'Narva');
  expect(await found(world, 'epic')).toContain('On Steam');
});

it('keeps the earliest and the latest names of players who rename without end', async () => {
  const { world, squad } = await startWithNames('Notorious');
  for (const n of [2, 3]) squad.join({ name: `Player ${n}`, steam: steamId(n) });
  await look(world, 'Narva');
  await renameAll(world, 220);
  expect(await world.db.selectFrom('formerNames').select('name').execute()).toHaveLength(3 * 200);
  expect(await found(world, 'notorious')).toContain(steamId(1));
  expect(await found(world, 'alias 219')).toContain(steamId(1));

  await world.db.updateTable('accounts').set({ name: 'Settled' }).execute();
  expect((await found(world, 'alias')).match(/Settled/g)?.length).toBeGreaterThanOrEqual(3);
});
