import { migrate } from '../src/db/migrate.ts';
import { openDatabase } from '../src/db/open.ts';
import { loadSettings } from './env.ts';

export async function migrateOnly(): Promise<void> {
  const database = await openDatabase(loadSettings());
  try {
    const ran = await migrate(database.db);
    console.log(ran.length > 0 ? `Ran ${ran.join(', ')}.` : 'The database is up to date.');
  } finally {
    await database.close();
  }
}
