export const SECOND = 1_000;
export const MINUTE = 60 * SECOND;
export const HOUR = 60 * MINUTE;
export const DAY = 24 * HOUR;

export interface Clock {
  now(): Date;
  /** Calls back once `ms` have passed. Gives the function that cancels it. */
  after(ms: number, callback: () => void): () => void;
}

export const systemClock: Clock = {
  now: () => new Date(),
  after(ms, callback) {
    const timer = setTimeout(callback, ms);
    return () => clearTimeout(timer);
  },
};

export function later(time: Date, ms: number): Date {
  return new Date(time.getTime() + ms);
}

/** One second after the first failure, doubling up to the cap, less up to a quarter so that retries spread out. */
export function backoffMs(failures: number, capMs: number, random: () => number = Math.random): number {
  return Math.round(Math.min(capMs, SECOND * 2 ** Math.max(0, failures - 1)) * (1 - random() / 4));
}
