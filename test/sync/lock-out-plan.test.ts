import { expect, it } from 'vitest';
import { later, MINUTE } from '../../src/platform/clock.ts';
import { holdOf } from '../../src/sync/lock-out-plan.ts';

const AT = new Date('2026-07-27T12:00:00Z');

it('sends not even the right password while the address is shut out, and sends it as soon as that ends', () => {
  const refused = [{ passwordDigest: 'wrong', refusals: 5, lastAt: AT, typedAs: 'a' }];
  const after = (minutes: number) =>
    holdOf({ failures: 5, ms: 5 * MINUTE }, refused, {
      passwordDigest: 'right',
      typedAs: 'b',
      accepted: true,
      asked: true,
      now: later(AT, minutes * MINUTE),
    });
  expect(after(4)).toMatchObject({ retryAt: later(AT, 6 * MINUTE) });
  expect(after(6)).toBeUndefined();
});
