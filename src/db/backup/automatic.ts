import { existsSync } from 'node:fs';
import { readdir, rm, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { HOUR } from '../../platform/clock.ts';
import { makeFolder } from '../../platform/disk.ts';
import { firstUsedTable } from '../schema.ts';
import type { Db } from '../tables.ts';
import { UNFINISHED } from './save-file.ts';
import { writeBackup } from './write.ts';

const KEEP = 7;
const AUTOMATIC = /^\d{4}-\d\d-\d\d-(daily|before-.+)\.jsonl\.gz$/;

export async function backupsFolder(dataDir: string): Promise<string> {
  const folder = join(dataDir, 'backups');
  await makeFolder(folder);
  return folder;
}

/**
 * Takes the day's backup for this occasion, and gives its path if it made one. There is at most one a day for
 * each, and none of an empty database, so that neither a crash loop nor a lost database pushes the good ones out.
 */
export async function takeAutomaticBackup(
  db: Db,
  dataDir: string,
  now: Date,
  occasion: 'daily' | `before-${string}`,
  signal?: AbortSignal,
): Promise<string | undefined> {
  const folder = await backupsFolder(dataDir);
  const path = join(folder, `${now.toISOString().slice(0, 10)}-${occasion}.jsonl.gz`);
  if (existsSync(path) || !(await firstUsedTable(db))) return undefined;
  await writeBackup(db, path, now, signal);
  await prune(folder);
  return path;
}

/** Files that someone else put in the folder are left alone. */
async function prune(folder: string): Promise<void> {
  const names = (await readdir(folder)).filter((name) => AUTOMATIC.test(name) || name.endsWith(UNFINISHED));
  const files = await Promise.all(
    names.map(async (name) => ({ name, writtenAt: (await stat(join(folder, name))).mtimeMs })),
  );
  files.sort((a, b) => b.writtenAt - a.writtenAt);
  const old = files.filter(({ name }) => AUTOMATIC.test(name)).slice(KEEP);
  const abandoned = files.filter(
    ({ name, writtenAt }) => name.endsWith(UNFINISHED) && writtenAt < Date.now() - HOUR,
  );
  for (const { name } of [...old, ...abandoned]) await rm(join(folder, name), { force: true });
}
