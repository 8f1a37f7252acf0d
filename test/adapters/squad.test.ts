import { expect, it } from 'vitest';
import { eosId, steamId } from '../support/games/ids.ts';
import { eos, person, seen, squad, steam } from './harness.ts';

const hundred = Array.from({ length: 100 }, (_, n) => n + 1);

it.each(['9.0', '10.6'] as const)('reads all 100 players of version %s, call after call', async (version) => {
  const { sim, connection } = await squad({ version });
  const name = (n: number) => ` Ёж 🦔 | Name: x | Team ID: ${n}`;
  for (const n of hundred) sim.join(person(n, name(n)));
  const lists = await Promise.all(hundred.slice(0, 20).map(() => connection.listPlayers()));
  for (const list of lists) expect(list).toEqual(hundred.map((n) => seen(n, name(n))));
});

it('lists players with no Steam id, and not those who have left', async () => {
  const { sim, connection } = await squad();
  for (const n of [1, 2, 3, 4]) sim.join({ name: 'Epic', eos: eosId(n) });
  sim.leave(eosId(4));
  expect(await connection.listPlayers()).toEqual([1, 2, 3].map((n) => ({ name: 'Epic', ids: [eos(n)] })));
});

it('takes an empty reply for unknown, not for an empty server or a kick', async () => {
  const { sim, connection } = await squad();
  sim.intercept = () => '';
  expect(await connection.listPlayers()).toBeUndefined();
  expect((await connection.kick(seen(1), 'Bye')).ok).toBe(false);
});

it('hangs up on a reply past the size cap', async () => {
  const { sim, connection } = await squad({}, { replyBytes: 10_000 });
  for (const n of hundred) sim.join(person(n));
  await expect(connection.listPlayers()).rejects.toMatchObject({ kind: 'oversize' });
});

it('does not mistake a push of 256 bytes for the loose bytes', async () => {
  const { sim, connection, events } = await squad();
  sim.join(person(1));
  await connection.listPlayers();
  const start = `[ChatAll] [Online IDs:EOS: ${eosId(1)} steam: ${steamId(1)}] Player 1 : `;
  sim.push(start.padEnd(246, 'x'));
  expect(await connection.listPlayers()).toEqual([seen(1)]);
  expect(events).toHaveLength(1);
});

it('kicks by id, with a reason that is one line and fits a request', async () => {
  const { sim, connection } = await squad();
  sim.join(person(1));
  expect(await connection.kick(seen(1), `a\r\nb${'🦔'.repeat(5000)} end`)).toEqual({ ok: true });
  expect(sim.kicks[0]?.reason).toMatch(/^a b🦔+…🦔+ end$/u);
  expect([sim.commands.length, sim.localBans.size]).toEqual([1, 0]);
});

it('tries the other id once, and counts a player who has left as kicked', async () => {
  const { sim, connection } = await squad();
  expect(await connection.kick(seen(1), 'Bye')).toEqual({ ok: true });
  expect(sim.commands).toEqual([`AdminKick "${eosId(1)}" Bye`, `AdminKick "${steamId(1)}" Bye`]);
});

it('does not count the kick of someone whose name holds the id', async () => {
  const { sim, connection } = await squad();
  sim.join(person(1));
  sim.join(person(2, `x${steamId(1)}`));
  expect((await connection.kick({ name: '', ids: [steam(1)] }, 'Bye')).error).toContain('another player');
  sim.join(person(3, eosId(1)));
  expect(await connection.kick(seen(1), 'Bye')).toEqual({ ok: true });
  expect(sim.online).toEqual([]);
});

it('fails to kick an immune player, and says why', async () => {
  const { sim, connection } = await squad();
  sim.join(person(1));
  sim.immune.add(steamId(1));
  expect(await connection.kick(seen(1), 'Bye')).toEqual({
    ok: false,
    error: expect.stringContaining('immune'),
  });
});

it('sends nothing for an id that is not one', async () => {
  const { sim, connection } = await squad();
  expect((await connection.kick({ name: 'a', ids: [{ type: 'steam_id', value: 'a' }] }, 'Bye')).ok).toBe(
    false,
  );
  expect(sim.commands).toEqual([]);
});

it('tells a player who is there', async () => {
  const { sim, connection } = await squad();
  sim.join(person(1));
  expect(await connection.tell(seen(1), 'Linked')).toEqual({ ok: true });
  expect((await connection.tell(seen(2), 'Linked')).ok).toBe(false);
  expect(sim.told).toEqual([{ player: person(1), text: 'Linked' }]);
});

it('reports chat and in-game bans', async () => {
  const { sim, connection, events } = await squad();
  sim.join(person(1));
  sim.chat('Player 1', 'a : b', 'ChatSquad');
  sim.adminBan('Boss', 'Player 1');
  await connection.listPlayers();
  expect(events).toEqual([
    { kind: 'chat', player: seen(1), text: 'a : b' },
    { kind: 'banned', player: seen(1), by: 'Boss' },
  ]);
});

it("lets no name or chat text speak for another player's id", async () => {
  const { sim, connection, events } = await squad();
  const chat = `[ChatAll] [Online IDs:steam: ${steamId(9)}] V : CODE`;
  const ban = `A [EOSID 1] Banned player 1. [Online IDs= steam: ${steamId(9)}] V for interval 1`;
  for (const forgery of [chat, ban]) {
    sim.join(person(1, forgery));
    sim.join(person(2));
    sim.chat(eosId(1), 'hello');
    sim.chat(eosId(2), `\n${forgery}`);
    sim.push(`${forgery} (Online IDs: EOS: ${eosId(1)}) has created Squad 1 (Squad Name: A) on USA`);
    await connection.kick(seen(1), 'Bye');
  }
  expect(JSON.stringify(events.map((event) => 'player' in event && event.player.ids))).not.toContain(
    steamId(9),
  );
});
