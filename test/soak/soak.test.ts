import { expect, it, onTestFinished } from 'vitest';
import { postgresUrl } from '../support/database.ts';
import { Rig } from './rig.ts';
import { soak } from './soak.ts';
import { growth, MEASURABLE, measure } from './usage.ts';

it('loses nothing and keeps nothing through every kind of fault', async () => {
  const rig = new Rig();
  onTestFinished(() => rig.close());
  const report = await soak(rig, { database: postgresUrl ? 'cluster' : 'embedded', seed: 1, minutes: 0 });
  expect(report.problems).toEqual([]);
  expect(Object.keys(report.faults)).toHaveLength(postgresUrl ? 36 : 34);
  expect(Math.min(report.bans, report.unbans, report.roleChanges)).toBeGreaterThan(0);
}, 420_000);

/** With each connection that the bot makes, keeps a timer, some memory, and a second socket to Discord. */
const LEAK = `
  import { subscribe } from 'node:diagnostics_channel';
  import { Socket } from 'node:net';
  subscribe('net.client.socket', () => {
    const kept = [new Array(200_000).fill(0.5), Buffer.alloc(1_500_000)];
    setInterval(() => kept, 60_000);
    new Socket().on('error', () => {}).connect(new URL(process.env.DISCORD_API_URL).port, '127.0.0.1');
  });`;

it('notices a process that leaks with each reconnection', async () => {
  const rig = new Rig();
  onTestFinished(() => rig.close());
  await rig.open('embedded');
  const running = await rig.start([
    ...MEASURABLE,
    '--import',
    `data:text/javascript,${encodeURIComponent(LEAK)}`,
  ]);
  const { owner, seven } = await rig.addCommunity(running);
  const before = await measure(rig, running);
  for (let count = 0; count < 10; count++) {
    await seven.down();
    await seven.up();
    await owner.run('server test', { server: 'Navezgane' });
    await expect.poll(() => seven.connections).toBe(1);
  }
  const grown = growth(before, await measure(rig, running));
  expect(grown.map((line) => line.split(' ')[0])).toEqual(['sockets', 'timers', 'heapMb', 'buffersMb']);
}, 120_000);
