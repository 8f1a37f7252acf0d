import { sql } from 'kysely';
import type { Db } from './tables.ts';

export interface Table {
  name: string;
  columns: { name: string; type: string }[];
}

/**
 * Gatehouse's tables as the database has them now, so that a new one is never missed. Their names are SQL's
 * own, so use them on `db.withoutPlugins()`.
 */
export async function tablesOf(db: Db): Promise<Table[]> {
  const { rows } = await sql<Table>`
    select relname as name,
      json_agg(json_build_object('name', attname, 'type', format_type(atttypid, atttypmod)) order by attnum) as columns
    from pg_class join pg_attribute on attrelid = pg_class.oid
    where relnamespace = current_schema()::regnamespace and relkind = 'r' and relname not like 'kysely%'
      and attnum > 0 and not attisdropped and attgenerated = ''
    group by relname order by relname`.execute(db);
  return rows;
}

/** What the bot writes merely by starting and seeing a guild, and would write again. */
const NOBODYS_WORK: Record<string, string> = {
  instance_state: 'true',
  orgs: 'true',
  guild_names: 'true',
  audit: "source = 'system'",
};

/** The first table that holds anything worth keeping. Undefined for a database that counts as empty. */
export async function firstUsedTable(db: Db): Promise<string | undefined> {
  for (const { name } of await tablesOf(db)) {
    const unimportant = sql.raw(NOBODYS_WORK[name] ?? 'false');
    const used = sql`select 1 from ${sql.id(name)} where not (${unimportant}) limit 1`;
    if ((await used.execute(db.withoutPlugins())).rows.length > 0) return name;
  }
  return undefined;
}

/** The game servers' passwords, as they are stored. */
export async function sealedPasswords(db: Db): Promise<string[]> {
  if (!(await tablesOf(db)).some(({ name }) => name === 'servers')) return [];
  const rows = await db.selectFrom('servers').select('password').execute();
  return rows.flatMap(({ password }) => password ?? []);
}
