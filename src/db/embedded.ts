import { execFile } from 'node:child_process';
import { existsSync } from 'node:fs';
import { mkdtemp, readdir, rename, rm } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { PGlite } from '@electric-sql/pglite';
import { messageOf, StartupError } from '../platform/errors.ts';
import { createDb, type Database } from './database.ts';
import { lockFolder } from './folder-lock.ts';
import { pgliteDialect } from './pglite-dialect.ts';

/** Opens PGlite in `dataDir`. It serves one process, which therefore holds every lease and has no peers. */
export async function openEmbedded(dataDir: string): Promise<Database> {
  const lock = await lockFolder(dataDir);
  try {
    const folder = join(dataDir, 'database');
    if (!existsSync(folder)) await initialise(dataDir, folder);
    const db = createDb(pgliteDialect(await PGlite.create(folder)));
    return {
      kind: 'embedded',
      db,
      leases: { acquire: async () => true, release: async () => {} },
      peers: { tell: async () => {}, listen: () => () => {} },
      answer: lock.answer,
      async close() {
        await db.destroy();
        await lock.release();
      },
    };
  } catch (error) {
    await lock.release();
    throw new StartupError(
      `The embedded database in ${dataDir} cannot be opened (${messageOf(error)}): check that the disk has room and this user may write there, or move its database folder aside and run gatehouse restore on a file from its backups folder.`,
    );
  }
}

const UNFINISHED = 'unfinished-database-';
const CREATE = 'require(process.argv[1]).PGlite.create(process.argv[2]).then((db) => db.close())';

/**
 * Builds the folder under another name, so that a first start that is killed leaves nothing half made. A child
 * process does it, as it takes hundreds of megabytes that this one would not get back in time.
 */
async function initialise(dataDir: string, folder: string): Promise<void> {
  for (const name of await readdir(dataDir)) {
    if (name.startsWith(UNFINISHED))
      await rm(join(dataDir, name), { recursive: true, force: true, maxRetries: 5 });
  }
  const unfinished = await mkdtemp(join(dataDir, UNFINISHED));
  const library = createRequire(import.meta.url).resolve('@electric-sql/pglite');
  // The optimising compiler would only add to that, for code that runs once.
  await promisify(execFile)(process.execPath, ['--liftoff-only', '--eval', CREATE, library, unfinished]);
  await rename(unfinished, folder);
}
