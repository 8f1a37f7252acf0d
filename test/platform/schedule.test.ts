import { afterEach, expect, it, vi } from 'vitest';
import { HOUR, MINUTE, SECOND } from '../../src/platform/clock.ts';
import { repeatOn } from '../../src/platform/schedule.ts';

afterEach(() => {
  vi.useRealTimers();
  vi.unstubAllEnvs();
});

it.each([
  ['Europe/Berlin', '2030-10-27T01:00:00Z'],
  ['America/New_York', '2030-11-03T06:00:00Z'],
])('keeps running in %s through the hour when the clocks go back', async (zone, change) => {
  vi.stubEnv('TZ', zone);
  const start = new Date(Date.parse(change) - 30 * MINUTE);
  expect(new Date(change).getTimezoneOffset() - start.getTimezoneOffset()).toBe(60);
  vi.useFakeTimers({ now: start });
  const minutes: number[] = [];
  const stop = repeatOn('0 */10 * * * *', () => minutes.push((Date.now() - start.getTime()) / MINUTE));
  await vi.advanceTimersByTimeAsync(2 * HOUR);
  stop();
  await vi.advanceTimersByTimeAsync(HOUR);

  expect(minutes).toEqual([10, 20, 30, 40, 50, 60, 70, 80, 90, 100, 110, 120]);
});

it('runs an hourly job whose timer fires late', async () => {
  vi.useFakeTimers({ now: new Date('2030-01-01T00:59:00Z') });
  const work = vi.fn();
  const stop = repeatOn('0 0 * * * *', work);
  vi.setSystemTime(Date.now() + 5 * SECOND);
  await vi.advanceTimersByTimeAsync(MINUTE);
  stop();
  expect(work).toHaveBeenCalledOnce();
});
