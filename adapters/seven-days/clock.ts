import type { GameBan } from '../adapter.ts';

export const MINUTE = 60_000;
const HOUR = 60 * MINUTE;
const YEAR = 365.25 * 24 * HOUR;
/** A change to or from summer time, and a little drift. */
const KNOWN_SLACK = 65 * MINUTE;
export const WIDEST_OFFSET = 15 * HOUR;
const WESTERNMOST_OFFSET = -12 * HOUR;

const ISO_DATE = /^(\d{4})-(\d\d)-(\d\d)[ T](\d\d)[:.](\d\d)[:.](\d\d)$/;
const US_DATE = /^(\d\d?)\/(\d\d?)\/(\d{4}|\d\d) (\d\d?):(\d\d):(\d\d)\s([AP])M$/;

/**
 * A date on the server's wall clock, counted in milliseconds as if that clock were on UTC.
 * A two-digit year goes in the century that brings it closest to `near`.
 */
export function parseWallTime(text: string, near: number): number | undefined {
  const iso = ISO_DATE.exec(text);
  if (iso) {
    const [, year = 0, month = 0, day = 0, hour = 0, minute = 0, second = 0] = iso;
    return Date.UTC(+year, +month - 1, +day, +hour, +minute, +second);
  }
  const us = US_DATE.exec(text);
  if (!us) return undefined;
  const [, month = 0, day = 0, year = 0, hour = 0, minute = 0, second = 0] = us.map(Number);
  if (month > 12) return undefined;
  const inYear = (full: number): number =>
    Date.UTC(full, month - 1, day, (hour % 12) + (us[7] === 'P' ? 12 : 0), minute, second);
  if (year >= 100) return inYear(year);
  return inYear(2000 + year + 100 * Math.round((near - inYear(2000 + year)) / (100 * YEAR)));
}

/** The game writes local times with no zone, so we learn its offset from the times that it shows us. */
export class ServerClock {
  readonly #now: () => Date;
  #offset: number | undefined;

  constructor(now: () => Date = () => new Date()) {
    this.#now = now;
  }

  now(): number {
    return this.#now().getTime();
  }

  /** The server's wall clock. While the offset is unknown it errs early, so that a ban errs long. */
  wallNow(): number {
    return this.now() + (this.#offset ?? WESTERNMOST_OFFSET);
  }

  /** The server's wall clock showed `wallTime` at about the instant `at`. */
  learn(wallTime: number, at: number): void {
    this.#offset = Math.round((wallTime - at) / MINUTE) * MINUTE;
  }

  /** The wall time at which a listed ban ends. */
  listedWallTime(text: string, now = this.now()): number | undefined {
    if (!/^\d+\/\d+\/\d\d /.test(text)) return parseWallTime(text, now);
    // Expired bans are not listed, so a two-digit year that looks past is in the next century.
    // One that looks like the present could be either.
    const wallNow = now + (this.#offset ?? 0);
    const doubt = this.#offset === undefined ? WIDEST_OFFSET : 2 * MINUTE;
    const closest = parseWallTime(text, wallNow);
    if (closest === undefined || Math.abs(closest - wallNow) <= doubt) return undefined;
    return closest > wallNow ? closest : parseWallTime(text, closest + 100 * YEAR);
  }

  listedEnd(untilText: string, now: number): Pick<GameBan, 'until' | 'slackMs'> {
    const slackMs = this.#offset === undefined ? WIDEST_OFFSET : KNOWN_SLACK;
    const wallTime = this.listedWallTime(untilText, now);
    if (wallTime === undefined) return { until: undefined, slackMs };
    const until = wallTime - (this.#offset ?? 0);
    return { until: until - now > 50 * YEAR ? null : new Date(until), slackMs };
  }
}
