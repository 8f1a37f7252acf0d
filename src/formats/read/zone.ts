import { quoted } from '../../identifiers/parse.ts';
import { Refusal } from './result.ts';

/** Turns a clock's reading, given as though it were UTC, into the moment that it means. */
export type Zone = (wallMs: number) => number;

export const DAY_MS = 86_400_000;

/** Reads `+05:30`, `-0400` or `+2` as milliseconds ahead of UTC. */
export function offsetMs(text: string): number {
  const [, sign, hours = 0, minutes = 0] = /([+-])(\d\d?)(?::?(\d\d))?/.exec(text) ?? [];
  return (sign === '-' ? -1 : 1) * (Number(hours) * 60 + Number(minutes)) * 60_000;
}

function offsetFormat(timeZone: string | undefined): Intl.DateTimeFormat {
  try {
    return new Intl.DateTimeFormat('en-US', { timeZone, timeZoneName: 'longOffset' });
  } catch {
    const message = `${quoted(timeZone ?? '')} is not a time zone. Use a name such as Europe/Berlin or UTC.`;
    throw new Refusal(message, 1, 'timezone');
  }
}

/** The named zone, or else the process's. */
export function createZone(name?: string): Zone {
  const format = offsetFormat(name);
  const offsetAt = (ms: number): number => offsetMs(format.format(ms));
  // Asking Intl is slow, and only the days around a change of the clocks need more than one answer.
  const days = new Map<number, number>();
  const offsetOn = (day: number): number => {
    const offset = days.get(day) ?? offsetAt(day * DAY_MS);
    days.set(day, offset);
    return offset;
  };
  return (wallMs) => {
    const day = Math.floor(wallMs / DAY_MS);
    const before = offsetOn(day - 1);
    const after = offsetOn(day + 2);
    if (before === after || offsetAt(wallMs - before) === before) return wallMs - before;
    return wallMs - (offsetAt(wallMs - after) === after ? after : before);
  };
}
