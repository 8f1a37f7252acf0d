import { takeAutomaticBackup } from '../src/db/backup/automatic.ts';
import type { Database } from '../src/db/database.ts';
import { migrate, pendingMigrations } from '../src/db/migrate.ts';
import { openDatabase } from '../src/db/open.ts';
import type { Settings } from '../src/platform/settings.ts';
import { loadSettings } from './env.ts';

/** Migrates, after backing up if the database is the embedded one. Gives the names of the migrations that ran. */
export async function upgrade({ db, kind }: Database, { dataDir }: Settings, now: Date): Promise<string[]> {
  const [next] = await pendingMigrations(db);
  if (!next) return [];
  if (kind === 'embedded') await takeAutomaticBackup(db, dataDir, now, `before-${next}`);
  return migrate(db);
}

export async function migrateOnly(): Promise<void> {
  const settings = loadSettings();
  const database = await openDatabase(settings);
  try {
    const ran = await upgrade(database, settings, new Date());
    console.log(ran.length > 0 ? `Ran ${ran.join(', ')}.` : 'The database is up to date.');
  } finally {
    await database.close();
  }
}
