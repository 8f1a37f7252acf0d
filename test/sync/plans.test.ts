import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { gameMessage } from '../../src/bans/wording.ts';
import { idKey } from '../../src/identifiers/key.ts';
import { backoffMs, DAY } from '../../src/platform/clock.ts';
import { planBanChanges } from '../../src/sync/bans/plan.ts';
import { planSlotChanges } from '../../src/sync/slots/plan.ts';
import { steamId } from '../support/games/ids.ts';

const idOf = (n: number) => ({ type: 'steam_id', value: steamId(n) });
const id = idOf(1);
const inDays = (days) => (days === null ? null : new Date(Date.UTC(2030, 0, 1) + days * DAY));
const ours = (number, days) => ({ id: 'abcd-0', number, reason: `Ours ${number}`, expiresAt: inDays(days) });
const serverOnly = (days, more = {}) => ({
  action: 'ban',
  syncStatus: 'synced',
  reason: 'Theirs',
  expiresAt: inDays(days),
  ...more,
});
const ourRow = (ban) => ({
  id,
  reason: gameMessage(ban),
  until: ban.expiresAt,
  slackMs: 0,
  banNumber: ban.number,
});
const serverOnlyRow = { id, reason: 'Theirs', until: inDays(5), slackMs: 0, banNumber: undefined };

describe('planning bans', () => {
  it.each([
    ['adds a missing ban', { ours: [ours(1, 1)] }, undefined, 'Ours 1'],
    ['leaves one that is in place', { ours: [ours(1, 1)] }, ourRow(ours(1, 1)), undefined],
    ['rewrites one whose length was edited', { ours: [ours(1, 2)] }, ourRow(ours(1, 1)), 'Ours 1'],
    [
      'holds the longest of several',
      { ours: [ours(1, 1), ours(2, null), ours(3, 9)] },
      ourRow(ours(1, 1)),
      'Ours 2',
    ],
    ['falls back to the next', { ours: [ours(1, 1)] }, ourRow(ours(2, null)), 'Ours 1'],
    ['removes one that has ended', { ours: [] }, ourRow(ours(1, 1)), 'remove'],
    ['leaves a row that it did not write', { ours: [] }, serverOnlyRow, undefined],
    [
      'leaves a longer ban of theirs',
      { ours: [ours(1, 1)], serverOnly: serverOnly(5) },
      serverOnlyRow,
      undefined,
    ],
    [
      'covers a shorter ban of theirs',
      { ours: [ours(1, 9)], serverOnly: serverOnly(5) },
      serverOnlyRow,
      'Ours 1',
    ],
    ['puts theirs back', { ours: [], serverOnly: serverOnly(5) }, ourRow(ours(1, 9)), 'Theirs'],
    [
      'removes theirs when staff lift it',
      { ours: [], serverOnly: serverOnly(5, { action: 'unban' }) },
      serverOnlyRow,
      'remove',
    ],
    [
      'writes ours when theirs is lifted',
      { ours: [ours(1, 1)], serverOnly: serverOnly(5, { action: 'unban' }) },
      serverOnlyRow,
      'Ours 1',
    ],
  ])('%s', (_name, wanted, row, expected) => {
    const changes = planBanChanges([{ id, ...wanted }], new Map(row ? [[idKey(id), row]] : []));
    expect(changes.map((each) => each.order?.reason.split(' | ')[0] ?? each.kind)).toEqual(
      expected ? [expected] : [],
    );
  });

  it('removes nothing when it has not read the list', () => {
    expect(planBanChanges([{ id, ours: [] }], undefined)).toEqual([]);
  });
});

it('plans slots that end as wanted, with their entries untouched and an exclusive list never empty', () => {
  const some = fc.subarray([1, 2, 3, 4, 5, 6]);
  const placeholder = idOf(99);
  fc.assert(
    fc.property(some, some, some, (wanted, ledger, listed) => {
      const entries = (numbers) => numbers.map((n) => ({ id: idOf(n) }));
      const plan = planSlotChanges({
        wanted: wanted.map((n) => [idOf(n)]),
        ledger: entries(ledger),
        found: { entries: entries(listed), others: 0 },
        placeholder,
      });
      const after = new Set([...listed.map(idOf), ...plan.add].map(idKey));
      for (const gone of plan.remove) after.delete(idKey(gone));
      const expected = [...new Set([...wanted, ...listed.filter((n) => !ledger.includes(n))])].map(idOf);
      expect(after).toEqual(new Set((expected.length > 0 ? expected : [placeholder]).map(idKey)));
    }),
    { numRuns: 500 },
  );
});

it('backs off by doubling, up to a cap, with jitter that only shortens the wait', () => {
  expect([1, 2, 3, 6, 5_000].map((failures) => backoffMs(failures, 30_000, () => 0))).toEqual([
    1_000, 2_000, 4_000, 30_000, 30_000,
  ]);
  expect(backoffMs(9, 30_000, () => 1)).toBe(22_500);
});
