import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { messageOf, StartupError } from '../platform/errors.ts';
import { dropAbandonedSnapshots } from './backup/sliced-snapshot.ts';
import { createDb, type Database } from './database.ts';
import { createBlank } from './embedded/blank.ts';
import { EmbeddedPool } from './embedded/pool.ts';
import { lockFolder } from './folder-lock.ts';

/** Opens PGlite in `dataDir`. It serves one process, which therefore holds every lease and has no peers. */
export async function openEmbedded(dataDir: string): Promise<Database> {
  const lock = await lockFolder(dataDir);
  const folder = resolve(dataDir, 'database');
  const pool = new EmbeddedPool(folder);
  const close = (): Promise<void> => pool.end().finally(lock.release);
  try {
    if (!existsSync(folder)) await createBlank(folder);
    await pool.start();
    const db = createDb(pool);
    await dropAbandonedSnapshots(db);
    return {
      kind: 'embedded',
      db,
      lull: () => pool.lull(),
      leases: { acquire: async () => true, release: async () => {} },
      // A commit that was cut off by a restart may have been stored with no signal sent.
      peers: { tell: async () => {}, listen: (listener) => pool.onRestart(() => listener(undefined)) },
      answer: lock.answer,
      close,
    };
  } catch (error) {
    await close();
    throw new StartupError(
      `The embedded database in ${dataDir} cannot be opened (${messageOf(error)}): check that the disk has room and this user may write there, or move its database folder aside and run gatehouse restore on a file from its backups folder.`,
    );
  }
}
