import type { APIGatewaySessionStartLimit } from 'discord.js';
import type { App } from '../db/app.ts';
import { isDatabaseOutage } from '../db/outage.ts';
import { readState, writeState } from '../db/state.ts';
import { MINUTE } from '../platform/clock.ts';
import { plural } from '../platform/text.ts';

/** Discord resets the token of a bot that logs in 1,000 times in a day. These two allow 100 + 288 a day. */
const AT_ONCE = 100;
const ONE_EVERY_MS = 5 * MINUTE;

/** A login that must wait. */
export class TooManyLogins extends Error {
  readonly waitMs: number;

  constructor(why: string, waitMs: number) {
    super(
      `Waiting ${plural(Math.ceil(waitMs / MINUTE), 'minute')} before logging in to Discord: ${why}, and Discord resets the token of a bot that uses them all. Lists and sync keep running. Look for whatever keeps restarting Gatehouse.`,
    );
    this.waitMs = waitMs;
  }
}

/**
 * Limits logins across restarts and processes: 100 at once, and then one every five minutes. Each login moves
 * a stored time, `loginsPaidAt`, five minutes on, and none is allowed while that is 100 such steps ahead.
 */
export class Logins {
  readonly #app: Pick<App, 'db' | 'clock'>;
  /** This process's copy of `loginsPaidAt`, for while the database is down. */
  #paidAt = 0;
  /** This process's last login, or its start. */
  #lastAt: number;

  constructor(app: Pick<App, 'db' | 'clock'>) {
    this.#app = app;
    this.#lastAt = app.clock.now().getTime();
  }

  /** Counts logins before they are made, or throws `TooManyLogins`. */
  async spend(count: number, limit: APIGatewaySessionStartLimit | undefined): Promise<void> {
    const { db, clock } = this.#app;
    const now = clock.now().getTime();
    if (limit) this.#checkDiscordsCount(limit, count, now);

    const stored = await readState(db, 'loginsPaidAt').catch(ignoreOutage);
    const fullAt = now + AT_ONCE * ONE_EVERY_MS;
    // The cap keeps a clock that was once wrong from holding logins up for good.
    const paidAt = Math.min(Math.max(stored ?? 0, this.#paidAt, now), fullAt);
    const waitMs = paidAt + ONE_EVERY_MS - fullAt;
    this.#paidAt = paidAt + (waitMs > 0 ? 0 : count * ONE_EVERY_MS);
    await writeState(db, 'loginsPaidAt', this.#paidAt).catch(ignoreOutage);
    if (waitMs > 0) throw new TooManyLogins("it is using up the day's logins too fast", waitMs);
    this.#lastAt = now;
  }

  /** Discord's own count also covers a loop that starts from an empty database each time. */
  #checkDiscordsCount(
    { total, remaining, reset_after }: APIGatewaySessionStartLimit,
    count: number,
    now: number,
  ): void {
    const why = `only ${remaining} of the day's ${total} logins are left`;
    if (remaining - count < total / 10) throw new TooManyLogins(why, reset_after);
    const waitMs = this.#lastAt + ONE_EVERY_MS - now;
    if (remaining < total / 2 && waitMs > 0) throw new TooManyLogins(why, waitMs);
  }
}

function ignoreOutage(error: unknown): undefined {
  if (isDatabaseOutage(error)) return undefined;
  throw error;
}
