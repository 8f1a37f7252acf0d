import { readdirSync, readFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { defineConfig } from 'vitest/config';

/** These start whole processes or databases, over and over. `npm run test:slow` runs them, and `npm test` the rest. */
const SLOW = [
  'test/soak/soak.test.ts',
  'test/bin/*.test.ts',
  'test/db/*.test.ts',
  'test/*/*migration.test.ts',
  'test/demo/demo.test.ts',
];

/** A mocked module would stay mocked for every later file in the same worker. */
const MOCKING = readdirSync(`${import.meta.dirname}/test`, { recursive: true, encoding: 'utf8' })
  .map((path) => `test/${path.replaceAll('\\', '/')}`)
  .filter((path) => path.endsWith('.test.ts'))
  .filter((path) => /\bvi\.(mock|doMock)\(/.test(readFileSync(`${import.meta.dirname}/${path}`, 'utf8')));

const common = {
  // A worker loads the product and opens a database once, for all the files that it runs.
  isolate: false,
  experimental: { fsModuleCache: true },
  setupFiles: ['test/support/each-file.ts'],
  // Collecting less often, and keeping compiled code that only a later file will use again, saves much of the work.
  execArgv: ['--min-semi-space-size=32', '--max-semi-space-size=32', '--no-flush-bytecode'],
  testTimeout: 60_000,
  hookTimeout: 120_000,
  expect: { requireAssertions: true, poll: { timeout: 20_000, interval: 20 } },
};

export default defineConfig({
  test: {
    globalSetup: ['test/support/global-setup.ts'],
    experimental: common.experimental,
    // More workers than cores, as a test spends much of its time waiting on sockets and child processes.
    maxWorkers: Math.min(availableParallelism() + 1, 8),
    projects: [
      { test: { ...common, name: 'main', include: ['test/**/*.test.ts'], exclude: [...SLOW, ...MOCKING] } },
      { test: { ...common, name: 'mocking', include: MOCKING, isolate: true } },
      { test: { ...common, name: 'slow', include: SLOW, testTimeout: 180_000 } },
    ],
  },
});
