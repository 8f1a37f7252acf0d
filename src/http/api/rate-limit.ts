import { type Clock, SECOND } from '../../platform/clock.ts';

export const REQUESTS_PER_SECOND = 200;
export const BURST = 500;
const MAX_BUCKETS = 10_000;

/** A token bucket for each key, in this process's memory. */
export class RateLimiter {
  readonly #clock: Clock;
  /** The least recently used comes first. */
  readonly #buckets = new Map<string, { tokens: number; at: number }>();

  constructor(clock: Clock) {
    this.#clock = clock;
  }

  /** Whether the key may make one more request now. */
  take(keyId: string): boolean {
    const now = this.#clock.now().getTime();
    const { tokens, at } = this.#buckets.get(keyId) ?? { tokens: BURST, at: now };
    const refilled = Math.min(BURST, tokens + (Math.max(0, now - at) * REQUESTS_PER_SECOND) / SECOND);
    const allowed = refilled >= 1;
    this.#buckets.delete(keyId);
    this.#buckets.set(keyId, { tokens: allowed ? refilled - 1 : refilled, at: now });
    if (this.#buckets.size > MAX_BUCKETS) {
      const [oldest = keyId] = this.#buckets.keys();
      this.#buckets.delete(oldest);
    }
    return allowed;
  }
}
