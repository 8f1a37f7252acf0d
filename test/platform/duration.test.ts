import fc from 'fast-check';
import { expect, it } from 'vitest';
import { parseEnd, parsePast } from '../../src/platform/duration.ts';
import { Refusal } from '../../src/platform/errors.ts';

const NOW = new Date('2030-01-31T12:00Z');

it.each([
  ['30m', '2030-01-31T12:30Z'],
  ['12H', '2030-02-01T00:00Z'],
  ['7d', '2030-02-07T12:00Z'],
  ['2w', '2030-02-14T12:00Z'],
  ['1mo', '2030-02-28T12:00Z'],
  ['1y', '2031-01-31T12:00Z'],
  ['1d12h', '2030-02-02T00:00Z'],
  ['1.5d', '2030-02-02T00:00Z'],
  [' 3 Days ', '2030-02-03T12:00Z'],
  ['1 day and 30 Minutes', '2030-02-01T12:30Z'],
  ['2030-06-01', '2030-06-01T00:00Z'],
  ['2030-06-01 18:30 UTC', '2030-06-01T18:30Z'],
  ['2030-06-01T18:30:00+02:00', '2030-06-01T16:30Z'],
])('reads "%s" as ending at %s', (typed, end) => {
  expect(parseEnd(typed, NOW)).toEqual(new Date(end));
});

it.each([undefined, '', '0', 'permanent', 'Permanently', 'perm', 'forever'])(
  'reads %j as permanent',
  (typed) => {
    expect(parseEnd(typed, NOW)).toBeNull();
  },
);

it.each([
  ['7', '7m, 7h or 7d'],
  ['1M', 'months or minutes'],
  ['1d 2M', 'months or minutes'],
  ['0d', 'in the past'],
  ['2029-01-01', 'in the past'],
  ['2030-02-30', 'not a length'],
  ['-1d', 'not a length'],
  ['1d later', 'not a length'],
  ['1.5mo', 'not a length'],
  ['9999y', 'too far off'],
  [`${'9'.repeat(30)}d`, 'too far off'],
])('refuses "%s" with "%s"', (typed, advice) => {
  expect(() => parseEnd(typed, NOW)).toThrow(advice);
});

it('reads a time in the past as a length or a date', () => {
  expect(parsePast('1d', NOW, 'since')).toEqual(new Date('2030-01-30T12:00Z'));
  expect(parsePast('2029-05-01', NOW, 'since')).toEqual(new Date('2029-05-01T00:00Z'));
  expect(() => parsePast('1M', NOW, 'since')).toThrow('months or minutes');
  expect(() => parsePast('999999y', NOW, 'since')).toThrow('not a time');
});

it('adds up the parts of any length', () => {
  const count = fc.integer({ min: 1, max: 999 });
  fc.assert(
    fc.property(count, count, count, count, fc.constantFrom('', ' ', ', '), (w, d, h, m, gap) => {
      const end = parseEnd([`${w}w`, `${d}d`, `${h}h`, `${m}m`].join(gap), NOW);
      expect(Number(end) - Number(NOW)).toBe((((w * 7 + d) * 24 + h) * 60 + m) * 60_000);
    }),
  );
});

it('gives any text a future end, no end or a refusal', () => {
  const piece = fc.oneof(
    fc.nat().map(String),
    fc.constantFrom('d', 'mo', 'y', ' ', '.', '-', '2030-13-01', 'T25:00'),
    fc.string(),
  );
  fc.assert(
    fc.property(fc.array(piece, { maxLength: 4 }), (pieces) => {
      let outcome: unknown;
      try {
        outcome = parseEnd(pieces.join(''), NOW);
      } catch (error) {
        outcome = error;
      }
      expect(
        outcome === null || outcome instanceof Refusal || (outcome instanceof Date && outcome > NOW),
      ).toBe(true);
    }),
    { numRuns: 1_000 },
  );
});

it.each(['1y 6m', '1y6m', '6m 1y', '1m 2w', '2w 3m', '1m 15d', '1 Year 6 m', '+1M'])(
  'asks whether the m of "%s" is months',
  (typed) => {
    expect(() => parseEnd(typed, NOW)).toThrow('months or minutes');
  },
);

it.each([
  ['1h 6m', '2030-01-31T13:06Z'],
  ['30m 1h', '2030-01-31T13:30Z'],
  ['1y 6mo', '2031-07-31T12:00Z'],
  ['７ｄ', '2030-02-07T12:00Z'],
  ['7 days.', '2030-02-07T12:00Z'],
  ['+7d', '2030-02-07T12:00Z'],
])('has no doubt that "%s" ends at %s', (typed, end) => {
  expect(parseEnd(typed, NOW)).toEqual(new Date(end));
});
