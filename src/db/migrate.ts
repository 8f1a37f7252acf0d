import { Migrator, sql } from 'kysely';
import { migrations } from '../../migrations/index.ts';
import { messageOf, StartupError } from '../platform/errors.ts';
import { tablesOf } from './schema.ts';
import type { Db, Tx } from './tables.ts';

export const KNOWN_MIGRATIONS: readonly string[] = Object.keys(migrations).sort();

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

export async function pendingMigrations(db: Db): Promise<string[]> {
  const applied = await appliedMigrations(db);
  return KNOWN_MIGRATIONS.filter((name) => !applied.includes(name));
}

/** Takes an empty database that is up to date back to the schema that these migrations make. */
export async function rebuildSchema(tx: Tx, names: readonly string[]): Promise<void> {
  if (KNOWN_MIGRATIONS.every((name) => names.includes(name))) return;
  await sql`drop table ${sql.join((await tablesOf(tx)).map(({ name }) => sql.id(name)))}`.execute(tx);
  const { rows: functions } = await sql<{ signature: string }>`
    select oid::regprocedure::text as signature from pg_proc
    where pronamespace = current_schema()::regnamespace and pg_has_role(proowner, 'usage')
      and not exists (select from pg_depend where classid = 'pg_proc'::regclass and objid = pg_proc.oid and deptype = 'e')
  `.execute(tx);
  for (const { signature } of functions)
    await sql.raw(`drop routine if exists ${signature} cascade`).execute(tx);
  for (const name of names) await migrations[name]?.up(tx);
  await sql`delete from kysely_migration where name <> all(${names})`.execute(tx);
}

/** Brings the schema up to date, all or nothing, and gives the names of the migrations that ran. */
export async function migrate(db: Db): Promise<string[]> {
  await appliedMigrations(db);
  const migrator = new Migrator({
    db: db.withoutPlugins(),
    provider: { getMigrations: async () => migrations },
  });
  const { error, results = [] } = await migrator.migrateToLatest();
  if (error) {
    throw new StartupError(
      `The database could not be brought up to date (${messageOf(error)}), and is as it was: check that it is Gatehouse's alone, that the disk has room, and that this user may create tables in it.`,
    );
  }
  return results.map((result) => result.migrationName);
}
