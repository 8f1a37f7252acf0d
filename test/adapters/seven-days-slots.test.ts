import { describe, expect, it } from 'vitest';
import { eos, eosKey, justBefore, person, sevenDays, steam, steamKey } from './harness.ts';

describe.each(['reserved', 'exclusive'] as const)('the %s list', (kind) => {
  async function start() {
    const { sim, [kind]: list } = await sevenDays();
    return { sim, list, held: () => [...(kind === 'reserved' ? sim.admins : sim.whitelist).keys()] };
  }

  it('adds, lists and removes, reporting the id that the game stored', async () => {
    const { sim, list, held } = await start();
    sim.join(person(2, `x) ${steamKey(9)} (`));
    expect(await list.list()).toEqual({ entries: [], others: 0 });
    expect(await list.add([steam(1), steam(2), eos(2)])).toEqual([
      { ok: true, storedId: steam(1) },
      { ok: true, storedId: eos(2) },
      { ok: true },
    ]);
    expect((await list.list()).entries.map(({ id }) => id)).toEqual([steam(1), eos(2)]);
    expect(await list.remove([steam(1), eos(2), steam(3)])).toEqual([
      { ok: true },
      { ok: true },
      { ok: true },
    ]);
    expect(held()).toEqual([]);
  });

  it('grants nothing to, and takes nothing from, a player named after the id', async () => {
    const { sim, list, held } = await start();
    await list.add([eos(2), steam(4)]);
    sim.join(person(2, steamKey(1)));
    expect((await list.add([steam(1)]))[0]?.error).toContain('named after');
    sim.leave(eosKey(2));
    sim.join(person(2, steamKey(4)));
    await list.list();
    expect((await list.remove([steam(4)]))[0]?.error).toContain('named after');
    expect(held()).toEqual([eosKey(2), steamKey(4)]);
  });

  it('takes back a grant that went to someone who slipped in', async () => {
    const { sim, list, held } = await start();
    justBefore(sim, kind === 'reserved' ? 'admin add' : 'whitelist add', () =>
      sim.join(person(2, steamKey(1))),
    );
    expect((await list.add([steam(1)]))[0]?.ok).toBe(false);
    expect(held()).toEqual([]);
  });

  it('does not believe a removal that the list contradicts', async () => {
    const { sim, list } = await start();
    await list.add([steam(1)]);
    sim.intercept = (line) =>
      line.includes(' remove ') ? [`${steamKey(1)} removed from the whitelist.`] : undefined;
    expect((await list.remove([steam(1)]))[0]?.error).toContain('still lists');
  });
});

it('counts Steam groups on the whitelist', async () => {
  const { sim, exclusive } = await sevenDays();
  sim.whitelistGroups.add('103582791400000001');
  expect(await exclusive.list()).toEqual({ entries: [], others: 1 });
});

it('never demotes an admin, under either id, even one who joins at the last moment', async () => {
  const { sim, reserved } = await sevenDays();
  sim.admins.set(steamKey(1), 0).set(eosKey(2), 0).set(eosKey(3), 1);
  sim.join(person(2));
  justBefore(sim, 'admin add', () => sim.join(person(3)));
  expect(await reserved.add([steam(1), steam(2), steam(3)])).toEqual([
    { ok: true },
    { ok: true },
    { ok: true },
  ]);
  expect((await reserved.list()).entries.map(({ level }) => level)).toEqual([0, 0, 1]);
});

it('leaves a Steam entry, and the EOS entry beside it, until the player is offline', async () => {
  const { sim, reserved } = await sevenDays();
  sim.admins.set(steamKey(1), 100).set(eosKey(1), 0);
  sim.join(person(1));
  expect((await reserved.remove([steam(1)]))[0]?.error).toContain('online');
  sim.leave('Player 1');
  await reserved.list();
  expect(await reserved.remove([steam(1)])).toEqual([{ ok: true }]);
  expect([...sim.admins]).toEqual([[eosKey(1), 0]]);
});

it("grants the server's own level, and warns when it has no reserved slots", async () => {
  const { sim, reserved } = await sevenDays();
  expect(await reserved.describe()).toEqual({ level: 100 });
  Object.assign(sim.prefs, { ServerReservedSlots: 0, ServerReservedSlotsPermission: 500 });
  expect(await reserved.describe()).toEqual({
    level: 500,
    warning: expect.stringContaining('no reserved slots'),
  });
  await reserved.add([steam(1)]);
  expect([...sim.admins]).toEqual([[steamKey(1), 500]]);
});

it('refuses a reserved slot that would make a full admin', async () => {
  const { sim, reserved } = await sevenDays();
  sim.prefs.ServerReservedSlotsPermission = 0;
  expect(await reserved.add([steam(1)])).toEqual([
    { ok: false, error: expect.stringContaining('full admin') },
  ]);
  expect(sim.admins.size).toBe(0);
});
