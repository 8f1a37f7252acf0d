import type { BanOrder } from '../adapter.ts';
import { MINUTE, parseWallTime, type ServerClock } from './clock.ts';

const INT32_MAX = 2 ** 31 - 1;
const PERMANENT_YEARS = 100;
/** The game fails on a date past the year 9999, in whatever zone it is. */
const LAST_INSTANT = Date.UTC(9999, 11, 30);

export interface BanLength {
  /** Null is permanent. Zero or less means that the ban is over. */
  minutes: number | null;
  /** When a ban is being restored, the minute on the server's wall clock in which it must end. */
  wallMinute?: number;
}

export function lengthOf(order: BanOrder, clock: ServerClock): BanLength {
  const wallTime = restoredWallTime(order, clock);
  const longest = Math.floor((LAST_INSTANT - clock.now()) / MINUTE);
  if (wallTime !== undefined) {
    const wallMinute = Math.floor(wallTime / MINUTE);
    return { minutes: Math.min(wallMinute - Math.floor(clock.wallNow() / MINUTE), longest), wallMinute };
  }
  if (order.until === null) return { minutes: null };
  return { minutes: Math.min(Math.ceil((order.until.getTime() - clock.now()) / MINUTE), longest) };
}

function restoredWallTime({ untilText, until }: BanOrder, clock: ServerClock): number | undefined {
  if (untilText === undefined) return undefined;
  // The ban may have run out since it was listed, and only `until` can say which century was meant.
  return until ? parseWallTime(untilText, until.getTime()) : clock.listedWallTime(untilText);
}

export function isOver({ minutes }: BanLength): boolean {
  return minutes !== null && minutes <= 0;
}

/** The game has no permanent ban, and takes a 32-bit count. */
export function lengthWords({ minutes }: BanLength): string {
  if (minutes === null) return `${PERMANENT_YEARS} years`;
  return minutes > INT32_MAX ? `${Math.ceil(minutes / 60)} hours` : `${minutes} minutes`;
}

/**
 * Learns the server's offset from the end that it reported for a ban sent at `sentAt`.
 * Returns the length to send instead, if a restored ban missed its minute.
 */
export function checkEnd(
  length: BanLength,
  untilText: string,
  sentAt: number,
  clock: ServerClock,
): BanLength | undefined {
  const { minutes, wallMinute } = length;
  if (minutes !== null && minutes > INT32_MAX) return undefined;
  const expected = minutes === null ? addYears(sentAt, PERMANENT_YEARS) : sentAt + minutes * MINUTE;
  const end = parseWallTime(untilText, expected);
  if (end === undefined) return undefined;
  clock.learn(minutes === null ? addYears(end, -PERMANENT_YEARS) : end - minutes * MINUTE, sentAt);
  if (minutes === null || wallMinute === undefined) return undefined;
  const missedBy = wallMinute - Math.floor(end / MINUTE);
  return missedBy === 0 ? undefined : { minutes: minutes + missedBy, wallMinute };
}

function addYears(time: number, years: number): number {
  const date = new Date(time);
  return date.setUTCFullYear(date.getUTCFullYear() + years);
}
