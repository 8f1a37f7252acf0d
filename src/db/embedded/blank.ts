import { execFile } from 'node:child_process';
import { mkdtemp, readdir, rename, rm } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { syncTree } from '../../platform/disk.ts';
import { codeToRun } from './script.ts';

const UNFINISHED = 'unfinished-database-';

/**
 * Builds the folder under another name, so that a first start that is cut off leaves nothing half made. A child
 * process does it, as it takes memory that this one would not get back.
 */
export async function createBlank(folder: string): Promise<void> {
  const parent = dirname(folder);
  for (const name of await readdir(parent)) {
    if (name.startsWith(UNFINISHED))
      await rm(join(parent, name), { recursive: true, force: true, maxRetries: 5 });
  }
  const unfinished = await mkdtemp(join(parent, UNFINISHED));
  await runInitdb(unfinished);
  await syncTree(unfinished);
  await rename(unfinished, folder);
}

function runInitdb(folder: string): Promise<void> {
  // The optimising compiler would only add memory, for code that runs once.
  const args = ['--liftoff-only', '--eval', codeToRun('initdb'), folder];
  return new Promise((resolve, reject) => {
    execFile(process.execPath, args, (error, stdout) => {
      if (!error) return resolve();
      const ended = error.signal === 'SIGKILL' ? 'it was killed, perhaps for lack of memory' : 'it failed';
      reject(new Error(`while it was being made, ${stdout.trim() || ended}`));
    });
  });
}
