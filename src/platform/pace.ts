import { setImmediate } from 'node:timers/promises';

const SLICE_MS = 20;

/** Await it at each step of a long loop, so that the bot keeps answering meanwhile. */
export type Pace = () => Promise<void> | undefined;

export function createPace(): Pace {
  let due = performance.now() + SLICE_MS;
  return () => {
    if (performance.now() < due) return undefined;
    return setImmediate().then(() => {
      due = performance.now() + SLICE_MS;
    });
  };
}
