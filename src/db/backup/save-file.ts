import { randomBytes } from 'node:crypto';
import { createWriteStream, existsSync } from 'node:fs';
import { open, rename, rm } from 'node:fs/promises';
import { dirname } from 'node:path';
import type { Writable } from 'node:stream';
import { syncFolder } from '../../platform/disk.ts';
import { errorCode, messageOf, StartupError } from '../../platform/errors.ts';

export const UNFINISHED = '.unfinished';

export function refuseToReplace(path: string): void {
  if (existsSync(path)) throw new StartupError(`${path} exists already: choose another name, or remove it.`);
}

/** The file appears whole or not at all, even in a power cut. Only its owner may read it, and it replaces no other. */
export async function saveFile(path: string, write: (file: Writable) => Promise<void>): Promise<void> {
  refuseToReplace(path);
  const draft = `${path}.${randomBytes(4).toString('hex')}${UNFINISHED}`;
  try {
    // Made first, so that a bad path fails before any work is done.
    await (await open(draft, 'wx', 0o600)).close();
    await write(createWriteStream(draft, { flush: true }));
    refuseToReplace(path);
    await rename(draft, path);
    await syncFolder(dirname(path));
  } catch (error) {
    await rm(draft, { force: true }).catch(() => {});
    if (!/^E(NOENT|NOTDIR|ACCES|PERM|ROFS|NOSPC|DQUOT|IO)$/.test(errorCode(error) ?? '')) throw error;
    throw new StartupError(
      `${path} cannot be written (${messageOf(error).split(',')[0]}): choose a folder that exists, has room, and that this user can write to.`,
    );
  }
}
