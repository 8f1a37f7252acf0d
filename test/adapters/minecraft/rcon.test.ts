import { describe, expect, it } from 'vitest';
import { minecraftUuid } from '../../support/games/mojang.ts';
import { dial, startSim } from '../harness.ts';
import { ENDING, minecraft, startMinecraft } from './harness.ts';

const FLOODGATE = { name: '.Bed_Rock', uuid: '00000000-0000-0000-0009-01f000000001' };

describe('bans over RCON', () => {
  it.each([{}, { essentials: true }])('bans, lists, changes and pardons on %o', async (options) => {
    const { sim, bans, order } = await minecraft(options);
    const ann = sim.person(1, 'Ann');
    expect(await bans.applyBan(order(ann))).toEqual({ ok: true, storedIds: [sim.idOf(ann)] });
    expect(sim.join(ann)).toBe(false);
    await bans.applyBan(order(ann, 'theft'));
    expect(await bans.list()).toMatchObject([{ id: sim.idOf(ann), name: 'Ann', reason: `theft${ENDING}` }]);
    expect(await bans.removeBan(sim.idOf(ann))).toEqual({ ok: true });
    expect(sim.join(ann)).toBe(true);
  });

  it.each([
    'ask @admin',
    'a bad @a[ selector',
    'one\nban Bo',
    '§kobscured',
    '😀'.repeat(100),
    `x] Bo was banned by Rcon: y [Bo abcdef00000040008000000000000002]${ENDING}`,
  ])('keeps the reason %j to its own row, with its mark', async (reason) => {
    const { sim, bans, order } = await minecraft();
    const ann = sim.person(1, 'Ann');
    sim.join(sim.person(2, 'Bystander'));
    expect((await bans.applyBan(order(ann, reason))).ok).toBe(true);
    expect(sim.bannedIds()).toEqual([ann.uuid]);
    expect(sim.banOn(ann)?.reason).not.toContain('Bystander');
    const rows = await bans.list();
    expect(rows.map(({ id, reason: held }) => [id.value, held.endsWith(ENDING)])).toEqual([[ann.uuid, true]]);
  });

  it('reads a list of many pieces, looking names up ten at a time', async () => {
    const { sim, bans, order, see } = await minecraft();
    const players = Array.from({ length: 150 }, (_, n) => sim.person(n + 1));
    players.forEach(see);
    await bans.applyBans(players.map((player) => order(player, 'читы 😀')));
    expect(sim.mojang.requests).toHaveLength(15);
    expect((await bans.list()).map(({ id }) => id.value).sort()).toEqual(players.map(({ uuid }) => uuid));
  });

  it('reads a reply that exactly fills its last piece', async () => {
    const { sim, bans } = await minecraft();
    const reason = 'x'.repeat(4096 - 'There are 1 ban(s):Ann was banned by Server: '.length);
    sim.banInGame(sim.person(1, 'Ann'), reason);
    expect(await bans.list()).toMatchObject([{ name: 'Ann', reason }]);
  });

  it('follows a renamed player, and leaves alone whoever took the old name', async () => {
    const { sim, bans, order, clock } = await minecraft();
    const ann = sim.person(1, 'Ann');
    await bans.applyBan(order(ann));
    sim.person(1, 'Renamed');
    clock.advance(37 * 86_400_000);
    const heir = sim.person(2, 'Ann');
    sim.banInGame(heir, 'their own deeds');
    expect((await bans.list()).map(({ id }) => id.value).sort()).toEqual([ann.uuid, heir.uuid]);
    expect(await bans.removeBan(sim.idOf(ann))).toEqual({ ok: true });
    expect(sim.bannedIds()).toEqual([heir.uuid]);
  });

  it("does not take a ban on a name's next holder for one that outlived our pardon", async () => {
    const { sim, bans, order, see } = await minecraft();
    const ann = sim.person(1, 'Ann');
    see(ann);
    await bans.applyBan(order(ann));
    sim.person(1, 'Renamed');
    const heir = sim.person(2, 'Ann');
    sim.banInGame(heir, 'their own deeds');
    sim.person(2, 'Elsewhere');
    expect(await bans.removeBan(sim.idOf(ann))).toEqual({ ok: true });
    expect(sim.bannedIds()).toEqual([heir.uuid]);
  });

  it('does not ban a name that the server may still take for its last holder', async () => {
    const { sim, bans, order, see } = await minecraft();
    const innocent = sim.person(1, 'Ann');
    sim.userCache.add(innocent);
    see(innocent);
    sim.person(1, 'Renamed');
    const outcome = await bans.applyBan(order(sim.person(2, 'Ann')));
    expect(outcome.error).toContain('Another player was last seen as Ann');
    expect(sim.bannedIds()).toEqual([]);
  });

  it("whitelists a name's new holder, who cannot join, once the server has forgotten the last", async () => {
    const { sim, connection, whitelist, see, clock } = await minecraft();
    const first = sim.person(1, 'Ann');
    sim.join(first);
    see(first);
    await connection.listPlayers();
    sim.leave('Ann');
    sim.person(1, 'Renamed');
    clock.advance(37 * 86_400_000);
    const heir = sim.person(2, 'Ann');
    expect(await whitelist.add([sim.idOf(heir)])).toEqual([{ ok: true, storedId: sim.idOf(heir) }]);
    expect([...sim.whitelist.keys()]).toEqual([heir.uuid]);
  });

  it.each([false, true])(
    'lifts a ban whose reason was pasted into one on a longer name (after an open reason: %s)',
    async (open) => {
      const { sim, bans, order } = await minecraft();
      const [ann, alt] = [sim.person(1, 'Ann'), sim.person(3, 'NotAnn')];
      await bans.applyBan(order(ann));
      if (open) sim.banInGame(sim.person(2, 'Bo'), 'theft');
      sim.banInGame(alt, sim.banOn(ann)?.reason ?? '');
      expect(await bans.removeBan(sim.idOf(ann))).toEqual({ ok: true });
      expect([sim.join(ann), sim.join(alt)]).toEqual([true, false]);
      expect((await bans.list()).map(({ id }) => id.value)).not.toContain(ann.uuid);
    },
  );

  it('puts back with its end a ban of ours that a pardon hit under a name taken since', async () => {
    const { sim, bans, order, clock } = await minecraft();
    const [ann, bo] = [sim.person(1, 'Ann'), sim.person(2, 'Bo')];
    await bans.applyBans([order(ann), order(bo, 'theft')]);
    sim.person(1, 'Renamed');
    clock.advance(37 * 86_400_000);
    const heir = sim.person(2, 'Ann');
    sim.userCache.add(heir);
    sim.mojang.outage = 503;
    expect((await bans.removeBan(sim.idOf(ann))).error).toContain('status 503');
    expect(await bans.list()).toContainEqual(
      expect.objectContaining({ id: sim.idOf(bo), reason: `theft${ENDING}` }),
    );
  });

  it("puts back another player's ban that a pardon hit", async () => {
    const { sim, bans, order } = await minecraft();
    const ann = sim.person(1, 'Ann');
    await bans.applyBan(order(ann));
    const other = sim.person(2, 'Taken');
    sim.banInGame(other, 'theft');
    await bans.list();
    sim.person(2, 'Gone');
    sim.person(1, 'Taken');
    expect((await bans.removeBan(sim.idOf(ann))).error).toContain('takes Taken for another player');
    expect(sim.banOn(other)?.reason).toBe('theft');
  });

  it("reports Mojang's outage as that, and still bans whoever is online", async () => {
    const { sim, bans, order } = await minecraft();
    const [away, here] = [sim.person(1), sim.person(2)];
    sim.join(here);
    sim.mojang.outage = 503;
    const [failed, done] = await bans.applyBans([order(away), order(here)]);
    expect(failed?.error).toContain('status 503');
    expect(done?.ok).toBe(true);
  });

  it('bans and pardons an address, and a Bedrock player who was seen', async () => {
    const { sim, bans, order, see } = await minecraft();
    const id = { type: 'ip', value: '192.0.2.10' } as const;
    sim.userCache.add(FLOODGATE);
    see(FLOODGATE);
    sim.addBan({ ip: '198.51.100.7', reason: 'proxy', source: 'Server' });
    await bans.applyBans([{ id, until: null, reason: `rule 1${ENDING}` }, order(FLOODGATE)]);
    expect((await bans.list()).map((row) => row.id.value).sort()).toEqual([
      FLOODGATE.uuid,
      id.value,
      '198.51.100.7',
    ]);
    await bans.removeBans([id, sim.idOf(FLOODGATE)]);
    expect(sim.bannedIds()).toEqual(['198.51.100.7']);
  });

  it("gets through another tool's blanking and pollution of replies", async () => {
    const { sim, bans, order, whitelist } = await minecraft();
    const ann = sim.person(1, 'Ann');
    let replies = 0;
    sim.interfere = (_command, reply) =>
      replies++ % 2 === 0 ? '' : `Saved the game${reply}Set the time to 0`;
    expect(await bans.applyBan(order(ann))).toEqual({ ok: true, storedIds: [sim.idOf(ann)] });
    expect(await bans.list()).toMatchObject([{ reason: `griefing${ENDING}` }]);
    expect(await whitelist.add([sim.idOf(ann)])).toEqual([{ ok: true, storedId: sim.idOf(ann) }]);
    sim.interfere = () => '';
    await expect(bans.list()).rejects.toThrow('cannot be read');
  });
});

describe('bans made in the game, read over RCON', () => {
  it('tells rows apart that have nothing between them', async () => {
    const { sim, bans, connection } = await minecraft();
    const rows = ['Ann', 'Bo', 'Carol_9'].map((name, n) => ({
      name,
      reason: `griefing${n}`,
      id: sim.idOf(sim.person(n, name)),
    }));
    for (const { name, reason, id } of rows) sim.banInGame({ name, uuid: id.value }, reason);
    expect((await bans.list()).sort((a, b) => a.reason.localeCompare(b.reason))).toMatchObject(rows);
    expect(connection.warnings?.()).toEqual([]);
    sim.mojang.outage = 503;
    expect(await bans.list()).toHaveLength(3);
  });

  it('leaves out a row that could be on either of two players, and never overwrites it', async () => {
    const { sim, bans, connection, order, events } = await minecraft();
    sim.banInGame(sim.person(1, 'Ann'), 'griefing');
    const bo = sim.person(2, 'Bo');
    sim.banInGame(bo, 'theft');
    sim.person(3, 'gBo');
    expect(await bans.list()).toMatchObject([{ name: 'Ann' }]);
    expect(connection.warnings?.()[0]).toContain('cannot list them');
    expect(await bans.applyBan(order(bo))).toEqual({ ok: true, storedIds: [] });
    expect(events).toEqual([{ kind: 'bans_changed' }]);
    expect(await bans.list()).toContainEqual(expect.objectContaining({ id: sim.idOf(bo), reason: 'theft' }));
    sim.unbanInGame(bo);
    expect(await bans.list()).toHaveLength(1);
  });

  it('leaves out a row that could be on either of two players whom the community knows', async () => {
    const { sim, bans, see } = await minecraft();
    sim.banInGame(sim.person(1, 'Ann'), 'griefing');
    const bo = sim.person(2, 'Bo');
    sim.banInGame(bo, 'theft');
    [bo, sim.person(3, 'gBo')].forEach(see);
    expect(await bans.list()).toMatchObject([{ name: 'Ann' }]);
  });

  it.each(['rule 1', 'rule #1', 'rule 2.1'])('makes up no address from the reason %j', async (reason) => {
    const { sim, bans, connection } = await minecraft();
    for (const ip of ['10.0.0.1', '10.0.0.2']) sim.addBan({ ip, reason, source: 'Server' });
    expect((await bans.list()).map(({ id }) => id.value)).toEqual(['10.0.0.1']);
    expect(connection.warnings?.()[0]).toContain('cannot list them');
  });

  it("leaves an operator's ban that only the second reading makes out", async () => {
    const { sim, bans, order, events } = await minecraft();
    const ann = sim.person(1, 'Ann');
    sim.banInGame(ann, 'theft');
    expect(await bans.applyBan({ ...order(ann), sparesUnmarked: true })).toEqual({ ok: true, storedIds: [] });
    expect([sim.banOn(ann)?.reason, events]).toEqual(['theft', [{ kind: 'bans_changed' }]]);
  });

  it('does not take the last line of a reason for the start of the next name', async () => {
    const { sim, bans, order } = await minecraft();
    const players = ['Ann', 'Bo', 'Cy', 'Dee'].map((name, n) => sim.person(n + 1, name));
    for (const player of [players[0], players[2]]) sim.banInGame(player, 'Theft\n(twice)');
    await bans.applyBan(order(players[1]));
    sim.banInGame(players[3], 'Spam');
    expect((await bans.list()).map(({ name }) => name).sort()).toEqual(['Ann', 'Bo', 'Cy', 'Dee']);
  });

  it('is not misled by a reason that reads like a row', async () => {
    const { sim, bans } = await minecraft();
    sim.person(2, 'Innocent');
    sim.banInGame(sim.person(1, 'Ann'), 'says Innocent was banned by Server: no');
    expect((await bans.list()).map(({ name }) => name)).toEqual(['Ann']);
  });
});

describe('offline mode over RCON', () => {
  it.each([true, false])(
    'is told from online mode on an empty server (online-mode=%s)',
    async (onlineMode) => {
      const { connection } = await minecraft({ onlineMode });
      expect((await connection.describe()).includes('offline mode')).toBe(!onlineMode);
      expect(connection.warnings?.()).toHaveLength(onlineMode ? 0 : 1);
    },
  );

  it('sends no command for a player called @a', async () => {
    const { sim, bans, connection, order, online } = await minecraft({ onlineMode: false });
    const spiteful = sim.person(1, '@a');
    sim.join(spiteful);
    sim.join(sim.person(2));
    const outcomes = [await bans.applyBan(order(spiteful)), await connection.kick(online(spiteful), 'x')];
    for (const { error } of outcomes) expect(error).toContain('Use the management protocol');
    expect(sim.online).toHaveLength(2);
  });

  it('waits for a player to join before a ban that vanilla would store under another UUID', async () => {
    const { sim, bans, order, see } = await minecraft({ onlineMode: false });
    const ann = sim.person(1, 'Ann');
    see(ann);
    expect((await bans.applyBan(order(ann))).error).toContain('wrong UUID');
    sim.join(ann);
    expect((await bans.applyBan(order(ann))).ok).toBe(true);
    expect(sim.bannedIds()).toEqual([ann.uuid]);
  });

  it.each([false, true])(
    'stores no ban on a Mojang or Bedrock player under a made-up UUID (Paper: %s)',
    async (paper) => {
      const { sim, bans, order, see } = await minecraft({ onlineMode: false, paper });
      const owner = { name: 'Player_1', uuid: minecraftUuid(1) };
      see(FLOODGATE);
      const outcomes = await bans.applyBans([order(owner), order(FLOODGATE)]);
      expect(outcomes[0]?.error).toContain('matches nobody');
      expect(outcomes[1]?.error).toContain('wrong UUID');
      expect(sim.bannedIds()).toEqual([]);
    },
  );

  it('calls no whitelist change done that vanilla made under another UUID', async () => {
    const { sim, whitelist, see } = await minecraft({ onlineMode: false });
    const [ann, bo] = [sim.person(1, 'Ann'), sim.person(2, 'Bo')];
    [ann, bo].forEach(see);
    sim.setSlotInGame(bo, true);
    expect((await whitelist.add([sim.idOf(ann)]))[0]?.error).toContain('only for a month');
    expect((await whitelist.remove([sim.idOf(bo)]))[0]?.error).toContain('still on the whitelist');
    expect([...sim.whitelist.keys()]).toEqual([bo.uuid]);
  });

  it('does not ban the owner of a name for what its namesake did on an offline server', async () => {
    const { sim, bans, order, see } = await minecraft();
    const namesake = (await startMinecraft({ onlineMode: false })).sim.person(1, 'Ann');
    sim.person(1, 'Ann');
    see(namesake);
    expect((await bans.applyBan(order(namesake))).error).toContain('matches nobody on this one');
    expect(sim.bannedIds()).toEqual([]);
  });
});

describe('players and the whitelist over RCON', () => {
  it.each([{}, { essentials: true }])('tells and kicks one player on %o', async (options) => {
    const { sim, connection, online } = await minecraft(options);
    const starred = { ...FLOODGATE, name: '*Star' };
    sim.join(sim.person(1));
    sim.join(starred);
    expect(await connection.tell?.(online(starred), 'hi @a')).toEqual({ ok: true });
    expect(await connection.kick(online(starred), '@e'.repeat(200))).toEqual({ ok: true });
    expect(sim.told).toEqual([{ player: starred, text: 'hi ＠a' }]);
    expect(await connection.listPlayers()).toEqual([online(sim.person(1))]);
    expect((await connection.tell?.(online(starred), 'hi'))?.ok).toBe(false);
  });

  it("claims no operator's entry, and takes a renamed player off", async () => {
    const { sim, whitelist } = await minecraft();
    const [ann, bo] = [sim.person(1, 'Ann'), sim.person(2, 'Bo')];
    sim.setSlotInGame(bo, true);
    expect(await whitelist.add([ann, bo].map(sim.idOf))).toEqual([
      { ok: true, storedId: sim.idOf(ann) },
      { ok: true },
    ]);
    sim.person(1, 'Renamed');
    sim.person(3, 'Ann');
    sim.userCache.clear();
    expect(await whitelist.remove([sim.idOf(ann)])).toEqual([{ ok: true }]);
    expect([...sim.whitelist.keys()]).toEqual([bo.uuid]);
  });

  it("tells a wrong password from another game's RCON", async () => {
    const { connect } = await startMinecraft();
    await expect(connect({ password: 'wrong' })).rejects.toMatchObject({ kind: 'password' });
    await expect(dial('minecraft', await startSim('squad'))).rejects.toMatchObject({ kind: 'wrong_game' });
  });
});
