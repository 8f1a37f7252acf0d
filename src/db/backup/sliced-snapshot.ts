// The embedded database has one connection, so a transaction that lasted a whole backup would stop every command.
// This reads one moment's rows in many short statements instead, with other work in between:
//
// - Each version of a row records the transaction that wrote it (`xmin`), so later ones can be left out.
// - A version stays at one place (`ctid`), and a trigger saves a copy of each that is updated or deleted.
//
// So whenever a range of places is read, each of that moment's rows in it is either in the table or saved.
import { randomBytes } from 'node:crypto';
import { type RawBuilder, sql } from 'kysely';
import { appliedMigrations } from '../migrate.ts';
import { type Table, tablesOf } from '../schema.ts';
import type { Db, Tx } from '../tables.ts';
import { holdsFiles, rowAsLine, type Snapshot } from './snapshot.ts';

const SCHEMA_PREFIX = 'gatehouse_snapshot_';
/** A command may wait for a slice before each of its statements, so one must take only milliseconds. */
const PAGES_IN_SLICE = 8;
const LAST_PLACE_IN_PAGE = 65_535;

interface Moment {
  /** Holds the saved rows and the triggers' function. */
  schema: string;
  /** The transaction that began the snapshot. With one connection, every earlier one had ended. */
  xid: string;
  /** By table. */
  sizes: Map<string, { pages: number; file: number }>;
}

export async function withSlicedSnapshot(db: Db, read: (snapshot: Snapshot) => Promise<void>): Promise<void> {
  const schema = SCHEMA_PREFIX + randomBytes(4).toString('hex');
  try {
    const snapshot = await db.transaction().execute(async (tx): Promise<Snapshot> => {
      const [migrations, tables] = [await appliedMigrations(tx), await tablesOf(tx)];
      await saveReplacedRows(tx, schema, tables);
      const { rows } = await sql<{ xid: string }>`select pg_current_xact_id()::xid::text as xid`.execute(tx);
      const moment = { schema, xid: rows[0]?.xid ?? '', sizes: await sizesOfTables(tx) };
      return { migrations, tables, db, rowsOf: (table) => rowsAt(db, moment, table) };
    });
    await read(snapshot);
  } finally {
    await dropSnapshot(db, schema);
  }
}

/** Removes what a backup that was cut off left behind. None may be running. */
export async function dropAbandonedSnapshots(db: Db): Promise<void> {
  const { rows } = await sql<{ name: string }>`
    select nspname as name from pg_namespace where starts_with(nspname, ${SCHEMA_PREFIX})`.execute(db);
  for (const { name } of rows) await dropSnapshot(db.withoutPlugins(), name);
}

/** The triggers go with their function. */
async function dropSnapshot(db: Db, schema: string): Promise<void> {
  await sql`drop schema if exists ${sql.id(schema)} cascade`.execute(db);
}

async function saveReplacedRows(tx: Tx, schema: string, tables: Table[]): Promise<void> {
  const saved = sql.id(schema, 'saved');
  const save = sql.id(schema, 'save');
  await sql`create schema ${sql.id(schema)}`.execute(tx);
  await sql`create table ${saved} (source name, place tid, writer xid, content text)`.execute(tx);
  await sql`create index on ${saved} (source, place)`.execute(tx);
  await sql`
    create function ${save}() returns trigger language plpgsql as $$ begin
      insert into ${saved} values (tg_table_name, old.ctid, old.xmin, old::text);
      return null;
    end $$`.execute(tx);
  for (const { name } of tables) {
    await sql`
      create trigger ${sql.id(schema)} after update or delete on ${sql.id(name)}
      for each row execute function ${save}()`.execute(tx);
  }
}

async function sizesOfTables(db: Db): Promise<Moment['sizes']> {
  const { rows } = await sql<{ name: string; pages: number; file: number }>`
    select relname as name, pg_relation_size(oid) / current_setting('block_size')::int as pages, relfilenode as file
    from pg_class where relnamespace = current_schema()::regnamespace and relkind = 'r'`.execute(db);
  return new Map(rows.map(({ name, ...size }) => [name, size]));
}

async function* rowsAt(db: Db, moment: Moment, table: Table): AsyncGenerator<string[]> {
  const { pages = 0, file } = moment.sizes.get(table.name) ?? {};
  const read = async (what: RawBuilder<string>, first: string, last: string): Promise<string[]> => {
    const query = sql<{ text: string }>`select ${what} as text from ${between(moment, table, first, last)}`;
    return (await query.execute(db)).rows.map(({ text }) => text);
  };
  for (let page = 0; page < pages; page += PAGES_IN_SLICE) {
    const range = [`(${page},0)`, `(${page + PAGES_IN_SLICE - 1},${LAST_PLACE_IN_PAGE})`] as const;
    if (!holdsFiles(table)) yield await read(rowAsLine(table), ...range);
    else
      for (const place of await read(sql`row_place::text`, ...range))
        yield await read(rowAsLine(table), place, place);
  }
  // Truncating or rewriting a table moves its rows without calling the trigger.
  const now = sql<{
    file: number;
  }>`select pg_relation_filenode(quote_ident(${table.name})::regclass) as file`;
  if ((await now.execute(db)).rows[0]?.file !== file)
    throw new Error(`The ${table.name} table was rewritten while it was being backed up.`);
}

/** The moment's rows from one place to another, both included, with each one's `row_place`. */
function between({ schema, xid }: Moment, { name }: Table, first: string, last: string): RawBuilder<unknown> {
  const table = sql.id(name);
  const isWanted = (place: string, writer: string): RawBuilder<boolean> => sql`
    ${sql.ref(place)} between ${first}::tid and ${last}::tid and age(${sql.ref(writer)}) not between 0 and age(${xid}::xid)`;
  return sql`(
    select ctid as row_place, * from ${table} where ${isWanted('ctid', 'xmin')}
    union all
    select saved.place, was.* from ${sql.id(schema, 'saved')}, unnest(array[saved.content::${sql.id('public', name)}]) was
    where saved.source = ${name} and ${isWanted('saved.place', 'saved.writer')}
  ) as found`;
}
