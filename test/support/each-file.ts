import fc from 'fast-check';
import { afterAll, vi } from 'vitest';
import { keepTicksFast } from '../../src/platform/heap.ts';

keepTicksFast();

// Every run tries the same cases, so a failure can be repeated. TEST_SEED tries others.
fc.configureGlobal({ seed: Number(process.env.TEST_SEED ?? 1) });

// The next file runs in the same process.
afterAll(() => {
  vi.useRealTimers();
  vi.restoreAllMocks();
  vi.unstubAllEnvs();
  vi.unstubAllGlobals();
});
