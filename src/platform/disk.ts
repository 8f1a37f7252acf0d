import { mkdir, open, readdir } from 'node:fs/promises';
import { dirname, join, resolve } from 'node:path';
import { errorCode } from './errors.ts';

/** Windows cannot sync a folder, nor can some shared file systems, and nobody can sync one that they may not read. */
export function isFolderSyncUnavailable(error: unknown): boolean {
  return /^E(INVAL|BADF|ISDIR|PERM|ACCES|NOTSUP)$/.test(errorCode(error) ?? '');
}

async function sync(path: string, flags: 'r' | 'r+'): Promise<void> {
  const handle = await open(path, flags);
  await handle.sync().finally(() => handle.close());
}

/** A file that is made, renamed or removed stays so after a power cut only once its folder is synced. */
export async function syncFolder(folder: string): Promise<void> {
  await sync(folder, 'r').catch((error: unknown) => {
    if (!isFolderSyncUnavailable(error)) throw error;
  });
}

/** Forces everything in the folder to disk, and the folder's own name. */
export async function syncTree(folder: string): Promise<void> {
  const entries = await readdir(folder, { recursive: true, withFileTypes: true });
  const syncTheRest = async (): Promise<void> => {
    for (let entry = entries.pop(); entry; entry = entries.pop()) {
      const path = join(entry.parentPath, entry.name);
      if (entry.isDirectory()) await syncFolder(path);
      if (entry.isFile()) await sync(path, 'r+');
    }
  };
  // A disk settles syncs that overlap with one flush.
  await Promise.all(Array.from({ length: 4 }, syncTheRest));
  await syncFolder(folder);
  await syncFolder(dirname(folder));
}

/** Makes a folder for this user alone, and any that are missing above it, so that they outlast a power cut. */
export async function makeFolder(folder: string): Promise<void> {
  const path = resolve(folder);
  const topmost = await mkdir(path, { recursive: true, mode: 0o700 });
  if (!topmost) return;
  for (let made = path; made.length >= topmost.length; made = dirname(made)) await syncFolder(dirname(made));
}
