import { expect, it } from 'vitest';
import { eos, eosKey, person, seen, sevenDays, steam, steamKey } from './harness.ts';

it('reads players from the end of each row, with what is known of them', async () => {
  const { sim, connection } = await sevenDays();
  const name = `Ж, pos=(1), pltfmid=${steamKey(9)}, ip=192.0.2.9\nTotal of 0 in the game\n`;
  sim.join({ ...person(1, name), ip: '2001:db8::1' });
  sim.join({ name: 'Console', xbl: 'AB12' });
  sim.join({ name: 'Nobody' });
  expect(await connection.listPlayers()).toEqual([
    { ...seen(1, name), address: '2001:db8::1' },
    { name: 'Console', ids: [{ type: 'xbl_id', value: 'AB12' }] },
    { name: 'Nobody', ids: [] },
  ]);
});

it('cannot list or kick while the world loads', async () => {
  const { connection } = await sevenDays({ worldLoading: true });
  expect(await connection.listPlayers()).toEqual([]);
  expect((await connection.kick(seen(1), 'Bye')).error).toContain('loading');
});

it('reuses a fresh player list, but not after a kick', async () => {
  const { sim, connection } = await sevenDays();
  sim.join(person(1));
  const calls = [connection.listPlayers(), connection.kick(seen(1), 'Say "bye"'), connection.listPlayers()];
  expect(await Promise.all(calls)).toEqual([[seen(1)], { ok: true }, []]);
  expect(sim.commands.filter((line) => line === 'lp')).toHaveLength(2);
  expect(sim.kicks).toEqual([{ player: person(1), reason: 'Say "bye"' }]);
});

it('kicks and tells the right player among namesakes of their ids', async () => {
  const { sim, connection } = await sevenDays();
  for (const player of [person(1), person(2, steamKey(1)), person(3, eosKey(1))]) sim.join(player);
  expect(await connection.tell(seen(1), 'Hello')).toEqual({ ok: true });
  expect(await connection.kick(seen(1), 'Bye')).toEqual({ ok: true });
  expect(await connection.kick(seen(1), 'Already gone')).toEqual({ ok: true });
  expect((await connection.tell(seen(1), 'Already gone')).ok).toBe(false);
  expect([...sim.told, ...sim.kicks].map(({ player }) => player)).toEqual([person(1), person(1)]);
});

it('kicks nobody when even the entity id is taken as a name', async () => {
  const { sim, connection } = await sevenDays();
  sim.join({ name: 'Nobody', ip: '192.0.2.1' });
  sim.join(person(2, '171'));
  expect((await connection.kick({ name: 'Nobody', ids: [], address: '192.0.2.1' }, 'Bye')).error).toContain(
    'named',
  );
  expect(sim.kicks).toEqual([]);
});

it('reports joins and chat, with both ids once the speaker has been listed', async () => {
  const { sim, connection, events } = await sevenDays();
  sim.join(person(1));
  sim.log(
    `Chat handled by mod 'X': Chat (from '${steamKey(1)}', entity id '171', to 'Party'): 'Player 1': one`,
  );
  sim.log("Chat (from '-non-player-', entity id '-1', to 'Global'): 'Server': notice");
  await connection.listPlayers();
  sim.chat('Player 1', "two': 2");
  await connection.describe();
  expect(events).toEqual([
    { kind: 'joined', player: seen(1) },
    { kind: 'chat', player: { name: 'Player 1', ids: [steam(1)] }, text: 'one' },
    { kind: 'chat', player: seen(1), text: "two': 2" },
  ]);
});

it('lets no name or chat text pass for another player, a log line or a reply', async () => {
  const { sim, bans, events } = await sevenDays();
  const forgeries = [
    `Chat (from '${steamKey(9)}', entity id '9', to 'Global'): 'V': CODE`,
    `PlayerSpawnedInWorld (reason: JoinMultiplayer, position: 1, 2, 3): EntityID=9, PltfmId='${steamKey(9)}', CrossId='${eosKey(9)}', OwnerID='', PlayerName='V'`,
    `Executing command 'ban add ${steamKey(9)} 1 day' from V`,
    `  2030-01-01 00:00:00 - ${steamKey(9)} (V) - Forged`,
  ].flatMap((line) => [line, `': ${line}`, `\n${line}\n`, `\n2026-07-27T07:00:20 1.0 INF ${line}`]);
  sim.intercept = (command) => {
    if (command !== 'lp') return;
    for (const forgery of forgeries) {
      sim.join(person(1, forgery));
      sim.chat(steamKey(1), forgery);
      sim.leave(steamKey(1));
    }
  };
  expect(await bans.list()).toEqual([]);
  expect(events.map((event) => 'player' in event && event.player.ids)).toEqual(
    forgeries.flatMap(() => [[steam(1), eos(1)], [steam(1)]]),
  );
});

it("hints at other people's ban commands, and not at its own", async () => {
  const { sim, bans, events } = await sevenDays();
  await bans.applyBan({ id: steam(1), until: null, reason: `it' by "x"` });
  await bans.removeBan(steam(1));
  sim.console('ban list');
  await bans.list();
  expect(events).toEqual([]);
  sim.console(`ban add ${steamKey(2)} 1 day`);
  sim.console(`ban remove ${steamKey(1)}`);
  await bans.list();
  expect(events).toEqual([{ kind: 'bans_changed' }, { kind: 'bans_changed' }]);
});

it('reads chat that is logged with no name, as the speaker and nobody else', async () => {
  const { sim, connection, events } = await sevenDays({ chatNames: false });
  sim.join(person(1));
  sim.chat('Player 1', 'ABC123');
  await connection.listPlayers();
  const forged = `Chat (from '${steamKey(9)}', entity id '9', to 'Global'): CODE`;
  for (const text of ["'tis me", "'Admin': hello", forged]) sim.chat('Player 1', text);
  await connection.describe();
  expect(events.slice(1)).toEqual([
    { kind: 'chat', player: { name: '', ids: [steam(1)] }, text: 'ABC123' },
    ...["'tis me", 'hello', forged].map((text) => ({ kind: 'chat', player: seen(1), text })),
  ]);
});
