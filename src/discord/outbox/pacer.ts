import { backoffMs, MINUTE } from '../../platform/clock.ts';
import type { Rule } from './rules.ts';

const LONGEST_PAUSE_MS = 10 * MINUTE;
/** Makes the first pause about four seconds. */
const SKIPPED_DOUBLINGS = 2;

/** Spaces out one kind of delivery. All times are milliseconds since 1970. */
export class Pacer {
  readonly #pace: Rule['pace'];
  /** When the whole burst will be allowed again. */
  #restedAt = 0;
  #pauses = 0;

  constructor(pace: Rule['pace']) {
    this.#pace = pace;
  }

  /** How long until the next may be sent. */
  waitMs(now: number): number {
    return Math.max(0, this.#restedAt - this.#burstMs - now);
  }

  sending(now: number): void {
    this.#restedAt = Math.max(this.#restedAt, now) + this.#pace.everyMs;
  }

  accepted(): void {
    this.#pauses = 0;
  }

  /** Discord wants fewer. Each pause in a row is twice as long, and no burst follows one. */
  pause(now: number, atLeastMs: number): void {
    this.#pauses += 1;
    const ms = Math.max(atLeastMs, backoffMs(this.#pauses + SKIPPED_DOUBLINGS, LONGEST_PAUSE_MS));
    this.#restedAt = Math.max(this.#restedAt, now + ms + this.#burstMs);
  }

  get #burstMs(): number {
    return (this.#pace.burst - 1) * this.#pace.everyMs;
  }
}
