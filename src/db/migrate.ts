import { Migrator, sql } from 'kysely';
import { migrations } from '../../migrations/index.ts';
import { StartupError } from '../core/errors.ts';
import type { Db } from './tables.ts';

/** The migrations that have run, oldest first. Refuses a schema that a later build made. */
export async function appliedMigrations(db: Db): Promise<string[]> {
  const table = await sql<{
    found: boolean;
  }>`select to_regclass('kysely_migration') is not null as found`.execute(db);
  if (!table.rows[0]?.found) return [];
  const { rows } = await sql<{ name: string }>`select name from kysely_migration order by name`.execute(db);
  const unknown = rows.find(({ name }) => !(name in migrations));
  if (unknown) {
    throw new StartupError(
      `This database was written by a newer Gatehouse (it has migration ${unknown.name}): upgrade Gatehouse, or restore an older backup into an empty database.`,
    );
  }
  return rows.map(({ name }) => name);
}

/** Brings the schema up to date, all or nothing, and gives the names of the migrations that ran. */
export async function migrate(db: Db): Promise<string[]> {
  await appliedMigrations(db);
  const migrator = new Migrator({
    db: db.withoutPlugins(),
    provider: { getMigrations: async () => migrations },
  });
  const { error, results = [] } = await migrator.migrateToLatest();
  if (error) throw error;
  return results.map((result) => result.migrationName);
}
