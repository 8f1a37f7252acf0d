import { existsSync } from 'node:fs';
import { rename, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { PGlite } from '@electric-sql/pglite';
import { messageOf, StartupError } from '../core/errors.ts';
import { createDb, type Database } from './database.ts';
import { lockFolder } from './folder-lock.ts';
import { pgliteDialect } from './pglite-dialect.ts';

/** Opens PGlite in `dataDir`. It serves one process, which therefore holds every lease and has no peers. */
export async function openEmbedded(dataDir: string): Promise<Database> {
  const lock = await lockFolder(dataDir);
  try {
    const folder = join(dataDir, 'database');
    if (!existsSync(folder)) await initialise(folder);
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

/** Builds the folder under another name, so that a first start that is killed leaves nothing half made. */
async function initialise(folder: string): Promise<void> {
  const unfinished = `${folder}.new`;
  await rm(unfinished, { recursive: true, force: true });
  await (await PGlite.create(unfinished)).close();
  await rename(unfinished, folder);
}
