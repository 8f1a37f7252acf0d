import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import type { GameId } from '../../adapters/adapter.ts';
import { steamId } from '../support/games/ids.ts';
import { eos, eosKey, inMinutes, justBefore, person, sevenDays, steam, steamKey } from './harness.ts';

const order = (id: GameId, reason = 'Cheating') => ({ id, until: null, reason });
const stored = { until: inMinutes(60), reason: 'Old' };

it('bans and unbans every kind of id, and refuses the rest unsent', async () => {
  const { sim, bans } = await sevenDays();
  const good: GameId[] = [
    steam(1),
    eos(2),
    { type: 'xbl_id', value: 'AB12' },
    { type: 'psn_id', value: '42' },
  ];
  const bad: GameId[] = [
    { type: 'playfab_id', value: 'AB' },
    { type: 'xbl_id', value: 'a\nshutdown' },
  ];
  const outcomes = await bans.applyBans([...bad, ...good].map((id) => order(id)));
  expect(outcomes.map(({ ok, storedIds }) => ok && storedIds)).toEqual([
    false,
    false,
    ...good.map((id) => [id]),
  ]);
  expect((await bans.list()).map(({ id }) => id)).toEqual(good);
  expect((await bans.removeBans([...bad, ...good])).map(({ ok }) => ok)).toEqual([
    false,
    false,
    true,
    true,
    true,
    true,
  ]);
  expect(sim.activeBans()).toEqual([]);
  expect(sim.commands.join()).not.toContain('shutdown');
});

it('spends one frame on a batch beyond its bans, when it has just seen who is online', async () => {
  const { sim, bans } = await sevenDays();
  const batch = (from: number) => Array.from({ length: bans.batchSize }, (_, n) => order(steam(from + n)));
  await Promise.all([bans.list(), bans.applyBans(batch(100)), bans.applyBans(batch(200))]);
  expect(sim.commands.filter((line) => !line.startsWith('ban add'))).toEqual(['ban list', 'lp', 'lp', 'lp']);
  expect(sim.activeBans()).toHaveLength(2 * bans.batchSize);
});

it.each([0, 5])('holds all the ids of an online borrower who lingers %i frames', async (lingerFrames) => {
  const { sim, bans } = await sevenDays({ lingerFrames });
  sim.join({ ...person(1), owner: steamId(2) });
  const { ok, storedIds } = await bans.applyBan(order(steam(1)));
  expect([ok, storedIds]).toEqual([true, [eos(1), steam(2), steam(1)]]);
  expect(sim.activeBans()).toEqual([eosKey(1), steamKey(1), steamKey(2)]);
  await bans.removeBans(storedIds);
  expect(sim.activeBans()).toEqual([]);
});

it('fails only the order that the game refuses', async () => {
  const { sim, bans } = await sevenDays();
  sim.intercept = (line) =>
    line.includes(steamKey(2)) ? ["*** ERROR: Executing command 'ban' failed: Disk"] : undefined;
  const outcomes = await bans.applyBans([1, 2, 3].map((n) => order(steam(n))));
  expect(outcomes.map(({ ok, error }) => ok || error)).toEqual([true, expect.stringContaining('Disk'), true]);
});

it('trusts no reply of a batch in which one is missing', async () => {
  const { sim, bans } = await sevenDays();
  sim.intercept = (line) => (line.includes(steamKey(1)) ? [] : undefined);
  await expect(bans.applyBans([1, 2].map((n) => order(steam(n))))).rejects.toThrow('incomplete');
});

it('does not believe a removal that the list contradicts', async () => {
  const { sim, bans } = await sevenDays();
  sim.bans.set(steamKey(1), stored);
  sim.intercept = (line) =>
    line.startsWith('ban remove') ? [`${steamKey(1)} removed from ban list.`] : undefined;
  expect((await bans.removeBan(steam(1))).error).toContain('still lists');
});

it.each([[[]], [['Ban list entries:', "*** ERROR: Executing command 'ban' failed: x"]]])(
  'never takes the broken list %j for an empty one',
  async (lines) => {
    const { sim, bans } = await sevenDays();
    sim.intercept = (line) => (line === 'ban list' ? lines : undefined);
    await expect(bans.list()).rejects.toThrow('incomplete');
  },
);

it('bans while the world loads', async () => {
  const { bans } = await sevenDays({ worldLoading: true });
  expect((await bans.applyBan(order(steam(1)))).ok).toBe(true);
  expect(await bans.list()).toHaveLength(1);
});

it('reads 200,000 rows under the default cap, and hangs up past a smaller one', async () => {
  const [roomy, tight] = [await sevenDays(), await sevenDays({}, { replyBytes: 100_000 })];
  for (let n = 0; n < 200_000; n++) roomy.sim.bans.set(steamKey(n), { ...stored, reason: `Причина ${n}` });
  for (let n = 0; n < 5000; n++) tight.sim.bans.set(steamKey(n), stored);
  expect((await roomy.bans.list()).filter(({ reason }, n) => reason === `Причина ${n}`)).toHaveLength(
    200_000,
  );
  await expect(tight.bans.list()).rejects.toMatchObject({ kind: 'oversize' });
});

describe('reasons', () => {
  const pieces = [
    '"',
    '""',
    '\\',
    ' ',
    ' - ',
    ') - ',
    '(',
    '.',
    ', reason: ',
    ' removed from ban list.',
    'Ж🦔',
  ];
  const text = fc
    .array(fc.oneof(fc.constantFrom(...pieces), fc.string({ unit: 'grapheme', maxLength: 3 })))
    .map((parts) => parts.join(''))
    // A line break of any kind becomes a space, and a long reason is cut.
    .filter((joined) => !/[\u2028\u2029]/.test(joined) && joined.length <= 300);

  it('come back unchanged, whatever name goes with them', async () => {
    const { bans } = await sevenDays();
    await fc.assert(
      fc.asyncProperty(text, text, async (reason, name) => {
        await bans.applyBan({ ...order(steam(1), reason), name });
        expect((await bans.list()).map((ban) => ban.reason)).toEqual([reason]);
      }),
      {
        examples: [
          ['🦔'.repeat(300), 'a) - - b'],
          ['', 'Name'],
        ],
      },
    );
  });

  it('cannot start a command, and keep their end when too long', async () => {
    const { sim, bans } = await sevenDays();
    const injection = `"\r\nadmin add ${steamKey(9)} 0\n`;
    await bans.applyBan({ ...order(steam(1), `${injection}${'x'.repeat(999)} [tag]`), name: injection });
    expect(sim.admins.size).toBe(0);
    expect((await bans.list())[0]?.reason).toMatch(/x…x+ \[tag\]$/);
  });

  it('keep their end when the name that the game stored looks like a separator', async () => {
    const { sim, bans } = await sevenDays();
    sim.bans.set(steamKey(1), { ...stored, name: `a) - ${steamKey(2)} (b`, reason: 'Why [tag]' });
    expect(await bans.list()).toMatchObject([
      { id: steam(1), reason: expect.stringMatching(/Why \[tag\]$/) },
    ]);
  });
});

describe('a player named after the id', () => {
  it.each([0, 5])('is kicked and not banned, lingering %i frames', async (lingerFrames) => {
    const { sim, bans } = await sevenDays({ lingerFrames });
    sim.join(person(2, steamKey(1).toLowerCase()));
    sim.join(person(3, steamKey(2)));
    expect(await bans.applyBan(order(steam(1)))).toEqual({ ok: true, storedIds: [steam(1)] });
    expect([...sim.bans.keys()]).toEqual([steamKey(1)]);
    expect(sim.kicks.map(({ player }) => player.steam)).toEqual([steamId(2)]);
  });

  it('fails that order alone if they will not go', async () => {
    const { sim, bans } = await sevenDays({ lingerFrames: 1000 });
    sim.join(person(2, steamKey(1)));
    const outcomes = await bans.applyBans([order(steam(1)), order(steam(3))]);
    expect(outcomes.map(({ ok, error }) => ok || error)).toEqual([
      expect.stringContaining('named after'),
      true,
    ]);
    expect(sim.activeBans()).toEqual([steamKey(3)]);
  });

  it('has the ban undone if they slip in at the last moment', async () => {
    const { sim, bans } = await sevenDays();
    justBefore(sim, 'ban add', () => sim.join({ ...person(2, steamKey(1)), owner: steamId(3) }));
    expect(await bans.applyBan(order(steam(1)))).toEqual({
      ok: true,
      storedIds: [steam(1)],
      strayIds: [eos(2), steam(3)],
    });
    expect(sim.activeBans()).toEqual([steamKey(1)]);
  });
});
