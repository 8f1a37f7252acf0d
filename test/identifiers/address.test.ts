import { expect, it } from 'vitest';
import { isVeryWide, normaliseAddress, rangeContains } from '../../src/identifiers/address.ts';

it.each([
  ['192.0.2.7/32', '192.0.2.7'],
  ['192.0.2.200/25', '192.0.2.128/25'],
  ['::ffff:192.0.2.7', '192.0.2.7'],
  ['::ffff:c000:207/120', '192.0.2.0/24'],
  ['[2001:0DB8::0001]/128', '2001:db8::1'],
  ['2001:db8:1:2::9/48', '2001:db8:1::/48'],
  ['192.0.2', undefined],
  ['0xc0.0.2.7', undefined],
  ['3221225991', undefined],
  ['::ffff:192.0.02.7', undefined],
  ['192.0.2.256', undefined],
  ['192.0.2.7/33', undefined],
])('spells %s as %s', (text, normal) => {
  expect(normaliseAddress(text)).toBe(normal);
});

it.each([
  ['192.0.2.0/24', '192.0.2.255', true],
  ['192.0.2.0/25', '192.0.2.128', false],
  ['192.0.2.7', '::ffff:192.0.2.7', true],
  ['192.0.2.0/25', '192.0.2.0/24', false],
  ['2001:db8::/32', '2001:db8:ffff::1', true],
  ['::/0', '192.0.2.7', false],
  ['0.0.0.0/0', '<unknown>', false],
])('tells whether %s holds %s', (range, address, holds) => {
  expect(rangeContains(range, address)).toBe(holds);
});

it('calls a range very wide from /16 in IPv4 and /32 in IPv6', () => {
  const ranges = ['10.0.0.0/16', '10.0.0.0/17', '2001:db8::/32', '2001:db8::/33', '192.0.2.7'];
  expect(ranges.map(isVeryWide)).toEqual([true, false, true, false, false]);
});
