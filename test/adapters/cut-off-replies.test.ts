import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { expect, it } from 'vitest';
import { startEndlessConsole } from '../support/games/endless.ts';
import { dial } from './harness.ts';

const CAP = 24 * 2 ** 20;

function bytesHeld() {
  setFlagsFromString('--expose-gc');
  // Buffers are freed in the background, which the second collection waits for.
  runInNewContext('gc(); gc()');
  const { heapUsed, arrayBuffers } = process.memoryUsage();
  return heapUsed + arrayBuffers;
}

it.for(['squad', '7dtd'] as const)(
  'keeps none of a reply from %s that was cut off, while the failure is kept',
  async (game) => {
    const server = await startEndlessConsole(game, 2 * CAP);
    const before = bytesHeld();
    const connection = await dial(game, server, { limits: { replyBytes: CAP } });
    const failure = await connection.listPlayers().catch((error: unknown) => error);

    expect(bytesHeld() - before).toBeLessThan(CAP / 2);
    expect(failure).toMatchObject({ kind: 'oversize' });
  },
);
