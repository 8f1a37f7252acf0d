import { setTimeout as delay } from 'node:timers/promises';

/** How long the work took, in milliseconds. */
export async function timed(work: () => Promise<unknown>) {
  const start = performance.now();
  await work();
  return performance.now() - start;
}

export function percentile(values: number[], share: number) {
  return values.toSorted((a, b) => a - b)[Math.ceil(values.length * share) - 1] ?? Number.NaN;
}

export async function oneAfterAnother(count: number, sample: (index: number) => Promise<number>) {
  const samples = [];
  for (let index = 0; index < count; index++) samples.push(await sample(index));
  return samples;
}

export async function p95(count: number, sample: (index: number) => Promise<number>) {
  return percentile(await oneAfterAnother(count, sample), 0.95);
}

export async function until(what: string, isSo: () => unknown, { withinMs = 300_000, everyMs = 5 } = {}) {
  const deadline = performance.now() + withinMs;
  while (!(await isSo())) {
    if (performance.now() > deadline) throw new Error(`Gave up waiting until ${what}.`);
    await delay(everyMs);
  }
}

/** Spreads the samples evenly over a game's 50 ms frame, so that none is helped by keeping time with it. */
export const offBeat = (index: number, restMs = 0) => delay(restMs + ((index * 31) % 50));

export const range = (count: number, first = 1) => Array.from({ length: count }, (_, index) => first + index);

export const get = async (url: string, init?: RequestInit) => (await fetch(url, init)).text();
