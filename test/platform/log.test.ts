import { spawnSync } from 'node:child_process';
import { closeSync, openSync } from 'node:fs';
import { expect, it } from 'vitest';

it('goes on when the log cannot be written, as on a full disk', () => {
  const script = `
    import { createLog } from '${new URL('../../src/platform/log.ts', import.meta.url)}';
    const log = createLog({ logLevel: 'info' });
    log.info('one');
    log.info('two');
    process.on('beforeExit', () => console.error('still running'));`;
  const readOnly = openSync(import.meta.filename, 'r');
  const { status, stderr } = spawnSync(
    process.execPath,
    ['--import=tsx', '--input-type=module', '-e', script],
    {
      stdio: ['ignore', readOnly, 'pipe'],
      encoding: 'utf8',
    },
  );
  closeSync(readOnly);
  expect([status, stderr]).toEqual([0, 'still running\n']);
});
