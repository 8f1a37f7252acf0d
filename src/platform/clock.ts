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

/** What `work` gives, or undefined if it takes longer than this in real time. It is not cancelled. */
export function within<T>(ms: number, work: Promise<T>): Promise<T | undefined> {
  let timer: NodeJS.Timeout | undefined;
  const tooSlow = new Promise<undefined>((resolve) => {
    timer = setTimeout(resolve, ms, undefined);
  });
  return Promise.race([work, tooSlow]).finally(() => clearTimeout(timer));
}
