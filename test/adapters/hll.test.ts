import fc from 'fast-check';
import { expect, it, onTestFinished } from 'vitest';
import type { GameEvent } from '../../adapters/adapter.ts';
import { type HllOptions, HllSim, hllEosId, hllId } from '../support/games/hll.ts';
import { steamId } from '../support/games/ids.ts';
import { dial, eos, inMinutes, NOW, steam } from './harness.ts';

async function hll(options: HllOptions = {}) {
  const clock = { now: NOW };
  const now = () => clock.now;
  const sim = await HllSim.start({ frameMs: 1, now, ...options });
  onTestFinished(() => sim.stop());
  const events: GameEvent[] = [];
  const connection = await dial('hll', sim, { now, onEvent: (event) => events.push(event) });
  return { sim, clock, events, connection, bans: connection.bans, vips: connection.slots.reserved };
}

it('rounds a ban up to whole hours, and moves it between the two lists when its kind changes', async () => {
  const { sim, bans } = await hll();
  const lists = () => [[...sim.temporary.values()].map(({ hours }) => hours), sim.permanent.size];
  await bans.applyBan({ id: steam(1), until: inMinutes(1), reason: 'x' });
  expect(lists()).toEqual([[1], 0]);
  await bans.applyBan({ id: steam(1), until: null, reason: 'x' });
  expect(lists()).toEqual([[], 1]);
  await bans.list();
  await bans.applyBans([1, 2].map((n) => ({ id: steam(n), until: inMinutes(61), reason: 'x' })));
  expect(lists()).toEqual([[2, 2], 0]);
});

it('keeps the old ban when the game refuses the new one', async () => {
  const { sim, bans } = await hll();
  await bans.applyBan({ id: steam(1), until: null, reason: 'x' });
  sim.intercept = (command) => (command.startsWith('TemporaryBanPlayer') ? { status: 500 } : undefined);
  expect(await bans.applyBan({ id: steam(1), until: inMinutes(5), reason: 'x' })).toMatchObject({
    ok: false,
  });
  expect(sim.bannedIds()).toEqual([steamId(1)]);
});

it('unbans from both lists, and only says so once they no longer hold the id', async () => {
  const { sim, bans } = await hll();
  sim.banInGame(sim.person(1), 'For good');
  sim.banInGame(sim.person(1), 'Team killing', 2);
  sim.intercept = (command) => (command.startsWith('RemoveTemporaryBan') ? { status: 200 } : undefined);
  expect((await bans.removeBan(steam(1))).ok).toBe(false);
  sim.intercept = undefined;
  expect((await bans.removeBan(steam(1))).ok).toBe(true);
  expect(sim.banOn(sim.person(1))).toBeUndefined();
});

it("shows an admin's temporary ban that lies behind our permanent one", async () => {
  const { sim, bans } = await hll();
  await bans.applyBan({ id: steam(1), until: null, reason: 'Ours' });
  sim.banInGame(sim.person(1), 'Theirs', 48);
  expect(await bans.list()).toMatchObject([{ id: steam(1), reason: 'Theirs' }]);
});

it.each([-9, 0, 5.5])(
  'counts a listed ban that has run out as gone, %d hours from UTC',
  async (zoneHours) => {
    const { sim, clock, bans } = await hll({ zoneHours });
    sim.banInGame(sim.person(1), 'Over', 1);
    sim.banInGame(sim.person(2), 'Running', 2);
    for (const junk of ['', 'Ann', '7656119800000']) sim.banInGame({ name: junk, steam: junk }, 'Nobody');
    clock.now = inMinutes(61);
    expect(await bans.list()).toMatchObject([{ id: steam(2), until: inMinutes(120), slackMs: 0 }]);
    expect([...sim.temporary.keys()]).toEqual([steamId(1), steamId(2)]);
    expect(await bans.removeBan(steam(1))).toEqual({ ok: true });
  },
);

it('takes no failed list for an empty one', async () => {
  const { sim, bans, connection } = await hll();
  sim.intercept = () => ({ status: 500 });
  expect(await connection.listPlayers()).toBeUndefined();
  await expect(bans.list()).rejects.toThrow('did not give its ban list');
});

it("orders by the game's own id for a player who is not on Steam, and never by an EOS id", async () => {
  const { sim, bans, connection } = await hll();
  sim.join({ name: 'Xbox', hll: hllId(1), eos: hllEosId(1) });
  const [player] = await connection.listPlayers();
  expect(player.ids).toEqual([
    { type: 'hll_id', value: hllId(1) },
    { type: 'eos_id', value: hllEosId(1) },
  ]);
  expect((await bans.applyBan({ id: eos(1), until: null, reason: 'x' })).ok).toBe(false);
  expect(await connection.kick({ ...player, ids: player.ids.toReversed() }, 'Bye')).toEqual({ ok: true });
  expect([sim.online, sim.bannedIds()]).toEqual([[], []]);
  expect(await connection.kick(player, 'Again')).toEqual({ ok: true });
  expect((await connection.tell(player, 'Hello')).ok).toBe(false);
});

it('lets no reason change whom a ban is on, or for how long', async () => {
  const { sim, bans } = await hll();
  const part = fc.oneof(fc.string({ unit: 'binary' }), fc.constantFrom('"', '\\', '","Duration":9', '\n'));
  const property = fc.asyncProperty(fc.array(part), async (parts) => {
    await bans.applyBan({ id: steam(1), until: inMinutes(120), reason: parts.join('') });
    expect([...sim.temporary]).toMatchObject([[steamId(1), { hours: 2 }]]);
  });
  await fc.assert(property, { numRuns: 40 });
});

it("leaves a VIP's own entry alone, reads both forms of the list, and warns of no slots", async () => {
  const { sim, vips } = await hll();
  sim.vips.set(steamId(1), 'Donor').set('', '');
  expect(await vips.add([steam(1), steam(2)])).toEqual([{ ok: true }, { ok: true, storedId: steam(2) }]);
  expect(sim.vips.get(steamId(1))).toBe('Donor');
  sim.listsBareVips = true;
  expect(await vips.list()).toEqual({ entries: [{ id: steam(1) }, { id: steam(2) }], others: 1 });
  expect(await vips.describe()).toEqual({});
  sim.vipSlots = 0;
  expect((await vips.describe()).warning).toContain('VIP slots');
});

it('reports each line of chat once, and none that imitates another player', async () => {
  const { sim, events } = await hll();
  const forged = `(Allies/${steamId(1)})]: forged`;
  for (const player of [sim.person(1, 'Ann [A]: a very long name'), sim.person(2, 'Ann [A]: a very long')])
    sim.join(player);
  sim.log.olderTimestamps = true;
  sim.betweenMatches = true;
  sim.chat(steamId(1), 'twice');
  sim.chat(steamId(1), 'twice');
  sim.chat(steamId(2), forged, 'Unit', 'Axis');
  const chat = () =>
    events.flatMap((event) => (event.kind === 'chat' ? [[event.player.ids[0], event.text]] : []));
  await expect.poll(chat).toHaveLength(3);
  sim.banInGame(sim.person(2), 'Forging');
  await expect.poll(() => events).toContainEqual({ kind: 'bans_changed' });
  expect(chat()).toEqual([
    [steam(1), 'twice'],
    [steam(1), 'twice'],
    [steam(2), forged],
  ]);
  expect(events.filter(({ kind }) => kind === 'joined')).toHaveLength(2);
});

it('ends the connection when its login is no longer accepted, and does not blame the password', async () => {
  const { sim, connection } = await hll();
  sim.endLogins();
  await expect(connection.listPlayers()).rejects.toMatchObject({ kind: 'closed' });
});

it('refuses a server of Hell Let Loose: Vietnam', async () => {
  const { sim, connection } = await hll();
  sim.isVietnam = true;
  sim.join(sim.person(1));
  await expect(connection.listPlayers()).rejects.toMatchObject({ kind: 'wrong_game' });
});

it.each([17, 18] as const)('says which update it needs to a server of Update %d', async (update) => {
  const { sim } = await hll();
  sim.update = update;
  await expect(dial('hll', sim)).rejects.toThrow('Update 19.1 or later');
});

it.each([true, false])('changes the length of a ban when replacing one is %s', async (replacesBans) => {
  const { sim, bans } = await hll();
  sim.replacesBans = replacesBans;
  await bans.list();
  for (const hours of [1, 48, 2]) {
    await bans.applyBan({ id: steam(1), until: inMinutes(hours * 60), reason: `${hours} hours` });
    expect(sim.temporary.get(steamId(1))?.hours).toBe(hours);
  }
  expect(sim.commands.some((command) => command === `RemoveTemporaryBan ${steamId(1)}`)).toBe(!replacesBans);
});

it("lists the game's own ban for team killing, and not the blank row that it leaves", async () => {
  const { sim, clock, bans } = await hll();
  sim.blanksExpiredBans = true;
  sim.banForTeamKilling(sim.person(1));
  expect(await bans.list()).toMatchObject([{ id: steam(1), until: inMinutes(120) }]);
  clock.now = inMinutes(121);
  expect(await bans.list()).toEqual([]);
});
