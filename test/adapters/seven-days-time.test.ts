import { describe, expect, it } from 'vitest';
import { inMinutes, NOW, sevenDays, steam, steamKey } from './harness.ts';

const MINUTE = 60_000;
const silent = { echo: false, noise: false };
const order = (until: Date | null) => ({ id: steam(1), until, reason: 'Why' });

it.each([
  [inMinutes(0.01), '1 minutes'],
  [inMinutes(90), '90 minutes'],
  [inMinutes(90.5), '91 minutes'],
  [null, '100 years'],
  [inMinutes(60 * 2 ** 26 * 0.75), `${2 ** 26 * 0.75} hours`],
  [new Date(8.64e15), 'hours'],
])('bans until %s with %s', async (until, length) => {
  const { sim, bans } = await sevenDays({ utcOffsetMinutes: 840 });
  expect((await bans.applyBan(order(until))).ok).toBe(true);
  expect(sim.commands.find((line) => line.startsWith('ban add'))).toContain(` ${length} `);
  expect(sim.activeBans()).toEqual([steamKey(1)]);
});

it('removes a ban whose end has passed, rather than sending a length of 0', async () => {
  const { sim, bans } = await sevenDays();
  await bans.applyBan(order(null));
  expect(await bans.applyBan(order(NOW))).toEqual({ ok: true, storedIds: [] });
  expect(sim.bans.size).toBe(0);
});

it('admits to 15 hours of doubt until it knows the zone, and sends no probe', async () => {
  const { sim, bans } = await sevenDays(silent);
  sim.bans.set(steamKey(2), { until: inMinutes(600), reason: '' });
  expect(await bans.list()).toMatchObject([{ until: inMinutes(300), slackMs: 900 * MINUTE }]);
  expect(sim.commands).toEqual(['ban list', 'lp']);
});

it('keeps a row whose date will not parse', async () => {
  const { bans } = await sevenDays({ dates: 'unreadable' });
  expect((await bans.applyBan(order(null))).ok).toBe(true);
  expect(await bans.list()).toMatchObject([{ id: steam(1), until: undefined, untilText: '2126年07月27日' }]);
});

it('does not take a new permanent ban with a two-digit year for one that is ending', async () => {
  const { sim, bans } = await sevenDays({ dates: 'locale' });
  await bans.applyBan(order(null));
  sim.bans.set(steamKey(2), { until: new Date('2126-01-01'), reason: '' });
  expect((await bans.list()).map(({ until }) => until)).toEqual([undefined, null]);
});

describe.each([
  { dates: 'iso', utcOffsetMinutes: -480 },
  { dates: 'iso', utcOffsetMinutes: 345 },
  { dates: 'locale', utcOffsetMinutes: 720 },
] as const)('with $dates dates at UTC offset $utcOffsetMinutes', (zone) => {
  const exact = { until: inMinutes(1440), slackMs: 65 * MINUTE };

  it('learns the zone from the log', async () => {
    const { sim, bans } = await sevenDays(zone);
    sim.bans.set(steamKey(2), { until: exact.until, reason: '' });
    sim.bans.set(steamKey(3), { until: new Date('2080-01-01'), reason: '' });
    expect(await bans.list()).toMatchObject([exact, { until: null }]);
  });

  it.each([inMinutes(5), null])('learns the zone from the reply to a ban until %s', async (until) => {
    const { sim, bans } = await sevenDays({ ...zone, ...silent });
    sim.bans.set(steamKey(2), { until: exact.until, reason: '' });
    await bans.applyBan(order(until));
    expect((await bans.list())[0]).toMatchObject(exact);
  });

  it.each([
    ['unknown', silent, 2],
    ['known', {}, 1],
  ])('restores a ban to its minute when the zone is %s', async (_, options, adds) => {
    const { sim, bans } = await sevenDays({ ...zone, ...options });
    sim.bans.set(steamKey(1), { until: new Date('2026-07-29T03:07:55Z'), reason: '' });
    const [listed] = await bans.list();
    sim.bans.clear();
    expect((await bans.applyBan({ ...order(null), untilText: listed?.untilText })).ok).toBe(true);
    expect(sim.bans.get(steamKey(1))?.until.toISOString()).toContain('2026-07-29T03:07:');
    expect(sim.commands.filter((line) => line.startsWith('ban add'))).toHaveLength(adds);
  });
});

it('removes a restored ban that turns out to be over', async () => {
  const { sim, bans } = await sevenDays({ ...silent, utcOffsetMinutes: 120 });
  const outcome = await bans.applyBan({ ...order(null), untilText: '2026-07-27 13:00:00' });
  expect([outcome, sim.activeBans()]).toEqual([{ ok: true, storedIds: [] }, []]);
});

it('does not restore a lapsed ban with a two-digit year into the next century', async () => {
  const { sim, bans } = await sevenDays({ dates: 'locale' });
  await bans.applyBan({ ...order(new Date('2026-07-01T17:00:00Z')), untilText: '7/1/26 12:00:00 PM' });
  expect(sim.activeBans()).toEqual([]);
});
