import { existsSync } from 'node:fs';
import { rm } from 'node:fs/promises';
import { join } from 'node:path';
import { PGlite } from '@electric-sql/pglite';
import { syncTree } from '../../platform/disk.ts';
import { messageOf } from '../../platform/errors.ts';
import type { Runtime } from './mount.ts';
import { SyncedFolder } from './synced-folder.ts';

/** Ends the thread at once. PGlite swallows whatever is thrown inside PostgreSQL, and would carry on. */
export type Halt = (cause: string) => never;

const SETTINGS = [
  // The usual way is fdatasync, which does nothing in PGlite.
  'wal_sync_method=fsync',
  // PGlite's fallocate reserves no room, so a full disk would show only when a page had to be written.
  'file_extend_method=write_zeros',
  // How much of the log a checkpoint keeps for reuse, which after a large import would otherwise be 1 GB.
  'max_wal_size=96MB',
  // The system caches the files as well, in memory that it can take back.
  'shared_buffers=32MB',
  'maintenance_work_mem=8MB',
  'max_connections=4',
  'timezone=UTC',
  'log_min_messages=fatal',
];
/** `-F` turns syncing off. */
const START_PARAMS = [
  ...PGlite.defaultStartParams.filter((param) => param !== '-F'),
  ...SETTINGS.flatMap((setting) => ['-c', setting]),
];
/** How PGlite leaves PostgreSQL's code when a statement has failed in the ordinary way. */
const STATEMENT_FAILED = 100;

/** Starts PostgreSQL on a folder that the caller has locked, with every sync reaching the disk, recovery's too. */
export async function startEngine(folder: string, halt: Halt): Promise<PGlite> {
  // PGlite would make a new database on top of what is there.
  if (!existsSync(join(folder, 'PG_VERSION'))) throw new Error('its PG_VERSION file is missing');
  // PostgreSQL refuses to start if a power cut has left its own lock file empty.
  await rm(join(folder, 'postmaster.pid'), { force: true });
  // It trusts a cleanly closed folder to be on the disk, but a copy is not, nor one written with syncing off.
  await syncTree(folder);

  let lastWords: string | undefined;
  const haltWith = (error: unknown): never => halt(lastWords ?? messageOf(error));
  const pglite = await PGlite.create({
    fs: new SyncedFolder(folder, haltWith),
    startParams: START_PARAMS,
    onStderr(line) {
      lastWords ??= /(?:FATAL|PANIC): +(.*)/.exec(line)?.[1];
      return false;
    },
  }).catch(haltWith);
  haltOnCrash(pglite.Module, haltWith);
  return pglite;
}

/** After a panic, such as at a full disk, PGlite would run the next statement on whatever state was left. */
function haltOnCrash(runtime: Runtime, halt: (error: unknown) => never): void {
  const step = runtime._PostgresMainLoopOnce;
  runtime._PostgresMainLoopOnce = () => {
    try {
      step();
    } catch (error) {
      if (Reflect.get(Object(error), 'status') !== STATEMENT_FAILED) halt(error);
      throw error;
    }
  };
}
