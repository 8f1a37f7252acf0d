import { executionAsyncResource } from 'node:async_hooks';
import { setFlagsFromString } from 'node:v8';

/** Call it before loading the rest. Left alone, V8 takes more room for garbage than a small machine has. */
export function keepHeapSmall(): void {
  setFlagsFromString('--heap-growing-percent=20');
  // Loading code makes objects that all live on, which V8 takes as a reason to give new objects 32 MB.
  setFlagsFromString('--semi-space-growth-factor=1');
  // Optimising one large WebAssembly function, of PGlite or of the HTTP client's parser, takes tens of megabytes.
  // This leaves it to code that has run for a good while, one function at a time.
  setFlagsFromString('--wasm-tiering-budget=1000000000');
  setFlagsFromString('--wasm-num-compilation-tasks=1');
}

const keptAlive: object[] = [];

/**
 * Call it first of all. If V8 collects at a moment when no `process.nextTick` is waiting, it forgets the shape of
 * their entries, and each later one takes four times as long. Sockets use several for each request.
 */
export function keepTicksFast(): void {
  process.nextTick(() => keptAlive.push(executionAsyncResource()));
}

/** Once the code is loaded, room for new objects is worth having when there is work that needs it. */
export function letHeapGrowForWork(): void {
  setFlagsFromString('--semi-space-growth-factor=2');
}
