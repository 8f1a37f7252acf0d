import { setTimeout as delay } from 'node:timers/promises';

/** Asks until nothing is wrong, and gives what still is when patience runs out. An error counts as wrong. */
export async function untilNone(problems: () => Promise<string[]> | string[], patienceMs = 90_000) {
  const deadline = performance.now() + patienceMs;
  for (;;) {
    const found = await (async () => problems())().catch((error) => [String(error)]);
    if (found.length === 0 || performance.now() > deadline) return found;
    await delay(50);
  }
}

export async function until(what: string, condition: () => Promise<boolean> | boolean) {
  const [problem] = await untilNone(async () => ((await condition()) ? [] : ['it never came']));
  if (problem) throw new Error(`Waiting for ${what}: ${problem}`);
}
