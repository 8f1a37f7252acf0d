import { sql } from 'kysely';
import { errorCode, messageOf, StartupError } from '../../platform/errors.ts';
import { migrate, rebuildSchema } from '../migrate.ts';
import { firstUsedTable, type Table, tablesOf } from '../schema.ts';
import type { Db, Tx } from '../tables.ts';
import { type Trailer, usePortableText } from './format.ts';
import type { BackupReader, Slice } from './read.ts';

/** Dashboard sessions and sign-in links are not restored, since one may have been ended or spent after the backup. */
const SESSIONS = 'web_sessions';

export interface Restored {
  rows: number;
  /** Tables that shared the database with Gatehouse's own. */
  leftOut: string[];
}

/** Loads a backup into an empty database, all or nothing, and then brings it up to date. */
export async function restoreBackup(db: Db, backup: BackupReader): Promise<Restored> {
  await requireEmpty(db);
  await migrate(db);
  const restored = await db
    .withoutPlugins()
    .transaction()
    .execute(async (tx) => {
      const tables = sql.join((await tablesOf(tx)).map(({ name }) => sql.id(name)));
      await sql`lock table ${tables}`.execute(tx);
      await requireEmpty(tx);
      await sql`truncate ${tables}`.execute(tx);
      await rebuildSchema(tx, backup.header.migrations);
      await usePortableText(tx);
      return withoutForeignKeys(tx, () => load(tx, backup));
    })
    .catch((error: unknown) => {
      // These SQLSTATEs are for a value that does not fit its column, and a broken constraint.
      if (!/^2[23]...$/.test(errorCode(error) ?? '')) throw error;
      throw new StartupError(
        `The backup holds a row that does not fit (${messageOf(error)}), so nothing was restored: use another copy of it.`,
      );
    });
  await migrate(db);
  await sql`analyze`.execute(db);
  return restored;
}

async function requireEmpty(db: Db): Promise<void> {
  const used = await firstUsedTable(db);
  if (!used) return;
  throw new StartupError(
    `The database is not empty (its ${used} table has data), so nothing was restored: point DATA_DIR or DATABASE_URL at an empty one.`,
  );
}

/** Lets rows come in any order. Putting the keys back checks every row against them. */
async function withoutForeignKeys<T>(tx: Tx, work: () => Promise<T>): Promise<T> {
  const { rows: keys } = await sql<{ drop: string; add: string }>`
    select format('alter table %s drop constraint %I', conrelid::regclass, conname) as drop,
      format('alter table %s add constraint %I %s', conrelid::regclass, conname, pg_get_constraintdef(oid)) as add
    from pg_constraint where contype = 'f' and connamespace = current_schema()::regnamespace`.execute(tx);
  for (const { drop } of keys) await sql.raw(drop).execute(tx);
  const result = await work();
  for (const { add } of keys) await sql.raw(add).execute(tx);
  return result;
}

async function load(tx: Tx, backup: BackupReader): Promise<Restored> {
  const tables = await tablesOf(tx);
  const leftOut = new Set<string>();
  let rows = 0;
  for await (const part of backup.parts) {
    if ('sequences' in part) {
      await setSequences(tx, part);
      continue;
    }
    if (part.table === SESSIONS) continue;
    const table = tables.find(({ name }) => name === part.table);
    if (table) rows += await insert(tx, table, part);
    else leftOut.add(part.table);
  }
  return { rows, leftOut: [...leftOut] };
}

async function insert(tx: Tx, table: Table, { columns, rows }: Slice): Promise<number> {
  const values = columns.map((name, index) => {
    const type = table.columns.find((column) => column.name === name)?.type;
    if (type) return sql`(value ->> ${sql.lit(index)})::${sql.raw(type)}`;
    throw new StartupError(
      `The backup has a column that its migrations do not make (${table.name}.${name}), so nothing was restored: restore it with the Gatehouse that made it.`,
    );
  });
  await sql`
    insert into ${sql.id(table.name)} (${sql.join(columns.map((name) => sql.id(name)))}) overriding system value
    select ${sql.join(values)} from jsonb_array_elements(${`[${rows.join(',')}]`}::text::jsonb)
  `.execute(tx);
  return rows.length;
}

async function setSequences(tx: Tx, { sequences }: Trailer): Promise<void> {
  for (const [name, value] of Object.entries(sequences)) {
    await sql`select setval(to_regclass(quote_ident(${name})), ${value}::text::bigint)`.execute(tx);
  }
}
