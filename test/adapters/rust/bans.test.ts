import { expect, it, onTestFinished, vi } from 'vitest';
import type { AdminEntry } from '../../../adapters/adapter.ts';
import { steamId } from '../../support/games/ids.ts';
import { eos, inMinutes, NOW, steam } from '../harness.ts';
import { connected } from './harness.ts';

const order = (n: number, until: Date | null = null, reason = 'Cheating [#1-abcd]') => ({
  id: steam(n),
  until,
  reason,
});

it('lists neighbouring ids apart, though a number would round them together', async () => {
  const { sim, bans } = await connected();
  const reason = 'said "steamid": 76561198000000009, twice';
  for (const n of [1, 2, 3]) sim.banInGame(sim.person(n), reason);
  expect(sim.console('bans')).toContain(`"steamid": ${steamId(1)},`);
  expect(await bans.list()).toMatchObject([1, 2, 3].map((n) => ({ id: steam(n), reason, until: null })));
});

it('replaces a ban that is there, which the game would leave as it is', async () => {
  const { sim, bans } = await connected();
  await bans.applyBan(order(1));
  expect(await bans.applyBan(order(1, inMinutes(90), 'Shorter'))).toEqual({
    ok: true,
    storedIds: [steam(1)],
  });
  expect(sim.banOn(sim.person(1))).toEqual({ reason: 'Shorter', until: inMinutes(90) });
});

it('gives each order of a mixed batch its own result, a few to a frame', async () => {
  const { sim, bans } = await connected();
  await bans.applyBan(order(1));
  const many = Array.from({ length: 200 }, (_, n) => order(n + 2));
  const outcomes = await bans.applyBans([{ ...order(1), id: eos(1) }, order(1, inMinutes(-1)), ...many]);
  expect(outcomes).toEqual([
    { ok: false, error: 'Rust takes only Steam IDs.', storedIds: [] },
    { ok: true, storedIds: [] },
    ...many.map(({ id }) => ({ ok: true, storedIds: [id] })),
  ]);
  expect(sim.bannedIds()).toEqual(many.map(({ id }) => id.value));
  // Fifty bans, and the survey for the next fifty.
  expect(sim.busiestFrame).toBeLessThan(110);
});

it("blames the game's clock when it takes the end for past", async () => {
  const { bans } = await connected({ now: () => inMinutes(60) }, { now: () => NOW });
  expect((await bans.applyBan(order(1, inMinutes(5)))).error).toMatch(/game's clock/);
});

it('counts silence or an exception as a failure, and never as an empty list', async () => {
  const { sim, bans, connection } = await connected();
  sim.intercept = (command) => {
    if (command.startsWith('banid')) throw new Error('Disk full');
    return command.startsWith('echo') ? undefined : [];
  };
  expect((await bans.applyBan(order(1))).error).toContain('Disk full');
  expect([(await bans.removeBan(steam(1))).ok, (await connection.save?.())?.ok]).toEqual([false, false]);
  expect(await connection.listPlayers()).toBeUndefined();
  await expect(bans.list()).rejects.toThrow(/no ban list/);
});

it('keeps a ban through a crash once it is saved, even with the reason EAC', async () => {
  const { sim, bans, connection } = await connected();
  await bans.applyBan(order(1, null, ' EAC '));
  await connection.save?.();
  await bans.applyBan(order(2));
  await sim.crash();
  expect(sim.bannedIds()).toEqual([steamId(1)]);
});

it('tells which entries a ban will erase before it is sent', async () => {
  const { sim, bans } = await connected();
  for (const [n, group] of (['SkipQueue', 'Moderator', 'Owner'] as const).entries())
    sim.users.set(steamId(n), group);
  const entries = [0, 1, 2].map((n) => ({ id: steam(n), level: n }));
  const told: [AdminEntry[], string[]][] = [];
  const outcomes = await bans.applyBans(
    [0, 1, 2, 3].map((n) => order(n)),
    undefined,
    async (found) => void told.push([found, sim.bannedIds()]),
  );
  expect(told).toEqual([[entries, []]]);
  expect(outcomes.map(({ erased }) => erased)).toEqual([...entries.map((entry) => [entry]), undefined]);
});

const ordersFrom = (first: number, count: number) =>
  Array.from({ length: count }, (_, n) => order(first + n));

/** Stops the time by which a survey grows old. Gives what moves it on. */
function stopTime() {
  const now = vi.spyOn(performance, 'now').mockReturnValue(0);
  onTestFinished(() => now.mockRestore());
  return (ms: number) => now.mockReturnValue(ms);
}

it('asks about each frame of bans in the frame before, from one batch to the next', async () => {
  const { sim, bans } = await connected();
  stopTime();
  for (const n of [51, 101]) sim.console(`ownerid ${steamId(n)}`);
  const [first, second] = [await bans.prepareBans(ordersFrom(1, 100)), ordersFrom(101, 50)];
  const told: unknown[] = [];
  const tell = async (entries) => void told.push([entries, sim.bannedIds().length]);
  const sending = first(tell);
  const next = await bans.prepareBans(second);
  await sending;
  await next(tell);
  expect(told).toEqual([
    [[{ id: steam(51), level: 2 }], 50],
    [[{ id: steam(101), level: 2 }], 100],
  ]);
  const frames = sim.commands.join('\n').split('echo gatehouse');
  expect(frames.filter((frame) => /removeskipqueue/.test(frame) && !/banid/.test(frame))).toHaveLength(1);
});

it('keeps the queue skip of a player who was asked about and not banned, and asks again when they are', async () => {
  const { sim, bans } = await connected();
  sim.setSlotInGame(sim.person(51), true);
  const outcomes = await bans.applyBans(ordersFrom(1, 51), () => sim.bannedIds().length > 0);
  expect([outcomes[50].postponed, sim.hasSlot(sim.person(51))]).toEqual([true, true]);
  sim.console(`ownerid ${steamId(51)}`);
  expect((await bans.applyBan(order(51))).erased).toEqual([{ id: steam(51), level: 2 }]);
});

it('asks about nobody ahead once it is time to give way', async () => {
  const { sim, bans } = await connected();
  sim.console(`skipqueueid ${steamId(51)} Ann Paid`);
  await bans.applyBans(ordersFrom(1, 51), () => true);
  expect(sim.users.get(steamId(51))).toMatchObject({ username: 'Ann', notes: 'Paid' });
});

it('asks again if a batch was held up after its survey', async () => {
  const { sim, bans } = await connected();
  const moveTime = stopTime();
  const sending = (await bans.prepareBans([order(1)]))();
  const next = await bans.prepareBans([order(2)]);
  await sending;
  sim.console(`ownerid ${steamId(2)}`);
  moveTime(33);
  expect((await next())[0].erased).toEqual([{ id: steam(2), level: 2 }]);
});

it('gives a queue skip back when the ban is refused', async () => {
  const { sim, bans } = await connected();
  sim.setSlotInGame(sim.person(1), true);
  sim.intercept = (command) => (command.startsWith('banid') ? [] : undefined);
  expect(await bans.applyBan(order(1))).not.toHaveProperty('erased');
  expect(sim.hasSlot(sim.person(1))).toBe(true);
});

it("puts an entry back without lifting a ban, or overruling an admin's later choice", async () => {
  const { sim, admins } = await connected();
  sim.banInGame(sim.person(2), 'Abuse');
  sim.console(`moderatorid ${steamId(3)}`);
  const outcomes = await Promise.all([1, 2, 3].map((n) => admins.restore({ id: steam(n), level: 2 })));
  expect(outcomes).toMatchObject([{ ok: true }, { ok: false }, { ok: true, superseded: true }]);
  expect([1, 2, 3].map((n) => sim.users.get(steamId(n))?.group)).toEqual(['Owner', 'Banned', 'Moderator']);
});

it("gives a lender's row our reason, even if the borrower joins at the last moment", async () => {
  const { sim, bans, connection } = await connected();
  sim.intercept = (command) => {
    if (command.startsWith(`banid ${steamId(1)}`)) sim.join({ ...sim.person(1), owner: steamId(2) });
    return undefined;
  };
  expect((await bans.applyBan(order(1, inMinutes(5)))).storedIds).toEqual([steam(1), steam(2)]);
  expect(sim.banOn(sim.person(2))).toEqual({ reason: 'Cheating [#1-abcd]', until: inMinutes(5) });
  expect(connection.warnings?.()).toEqual([expect.stringContaining(`also banned ${steamId(2)}`)]);
});

it('is not led by a name, a reason or a forged join to think that a lender was banned', async () => {
  const { sim, bans } = await connected();
  const forged = `" and also banned ownerid ${steamId(2)}`;
  sim.setSlotInGame(sim.person(2), true);
  sim.join(sim.person(1, forged));
  sim.log(`192.0.2.1:5/${steamId(1)}/x joined [windows/${steamId(2)}]`);
  expect(await bans.applyBan(order(1, null, forged))).toEqual({ ok: true, storedIds: [steam(1)] });
  expect(sim.hasSlot(sim.person(2))).toBe(true);
});

it('adds and removes queue skips, and leaves staff, bans and earlier skips alone', async () => {
  const { sim, skips } = await connected();
  for (const [n, group] of (['Owner', 'Banned', 'SkipQueue'] as const).entries())
    sim.users.set(steamId(n), group);
  const ok = { ok: true };
  expect(await skips.add([0, 1, 2, 3].map(steam))).toEqual([ok, ok, ok, { ok: true, storedId: steam(3) }]);
  expect(await skips.remove([0, 1, 3, 4].map(steam))).toEqual([ok, ok, ok, ok]);
  const groups = [0, 1, 2, 3].map((n) => sim.users.get(steamId(n))?.group);
  expect(groups).toEqual(['Owner', 'Banned', 'SkipQueue', undefined]);
});
