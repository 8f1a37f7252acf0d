import { type Clock, SECOND } from '../../platform/clock.ts';

export const REQUESTS_PER_SECOND = 200;
export const BURST = 500;
const MAX_BUCKETS = 10_000;

interface Rate {
  perSecond: number;
  burst: number;
}

/** A token bucket for each key, in this process's memory. */
export class RateLimiter {
  readonly #clock: Clock;
  readonly #rate: Rate;
  /** The least recently used comes first. */
  readonly #buckets = new Map<string, { tokens: number; at: number }>();

  constructor(clock: Clock, rate: Rate = { perSecond: REQUESTS_PER_SECOND, burst: BURST }) {
    this.#rate = rate;
    this.#clock = clock;
  }

  /** Whether the key may make one more request now. */
  take(keyId: string): boolean {
    const { perSecond, burst } = this.#rate;
    const now = this.#clock.now().getTime();
    const { tokens, at } = this.#buckets.get(keyId) ?? { tokens: burst, at: now };
    const refilled = Math.min(burst, tokens + (Math.max(0, now - at) * perSecond) / SECOND);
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
