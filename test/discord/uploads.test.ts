import { expect, it, onTestFinished, vi } from 'vitest';
import { SECOND, startWorld } from '../support/harness.ts';

const EDITS_REPLY = /PATCH \/webhooks/;

it('acknowledges an export first, and gives its upload the 90 s that 10 MiB take at 1 Mbit/s', async () => {
  const world = await startWorld();
  const upload = world.discord.hold(EDITS_REPLY);
  const before = world.discord.requests.length;
  vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'], shouldAdvanceTime: true });
  onTestFinished(() => void vi.useRealTimers());
  const reply = await world.owner.run('export', { what: 'audit' });
  await upload.reached;
  vi.advanceTimersByTime(90 * SECOND);
  vi.useRealTimers();
  upload.release();
  await world.restart();

  expect([reply.ephemeral, reply.files.length]).toEqual([true, 1]);
  const answers = world.discord.requests.slice(before).filter((line) => /callback|webhooks/.test(line));
  expect(answers).toEqual([expect.stringMatching(/callback$/), expect.stringMatching(EDITS_REPLY)]);
});

it('says so when the upload fails', async () => {
  const world = await startWorld();
  world.discord.failNext({ match: EDITS_REPLY, status: 413, code: 40005 });
  const reply = await world.owner.run('export', { what: 'audit' });
  expect([reply.plain, reply.files]).toEqual([expect.stringMatching(/could not be uploaded.*REST API/), []]);
});
