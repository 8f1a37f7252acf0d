import { lookup } from 'node:dns/promises';
import { expect, it, vi } from 'vitest';
import { resolveHost } from '../../src/platform/hosts.ts';

vi.mock('node:dns/promises', () => ({ lookup: vi.fn() }));

it.each([
  ['ENOTFOUND', 'invalid', /Check its spelling/],
  ['EAI_AGAIN', 'unavailable', /name server \(DNS\) did not answer/],
])('tells a misspelt name from a name server that is down: %s', async (failure, code, advice) => {
  vi.mocked(lookup).mockRejectedValue(Object.assign(new Error(failure), { code: failure }));
  await expect(resolveHost('game.example', false)).rejects.toMatchObject({
    code,
    message: expect.stringMatching(advice),
  });
});
