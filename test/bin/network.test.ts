import { expect, it } from 'vitest';
import { Gatehouse } from '../support/process.ts';

it("gives each of a host's addresses longer than a round trip across the world to connect", async () => {
  const report = `import net from 'node:net';
    process.on('exit', () => console.log('attempt', net.getDefaultAutoSelectFamilyAttemptTimeout()));`;
  const nodeArgs = [`--import=data:text/javascript,${encodeURIComponent(report)}`];
  const [, ms] = await (await Gatehouse.launch(['--help'], {}, { nodeArgs })).printed(/attempt (\d+)/);
  expect(Number(ms)).toBeGreaterThan(1_000);
});
