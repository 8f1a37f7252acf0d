import { type RawBuilder, sql } from 'kysely';
import { appliedMigrations } from '../migrate.ts';
import { type Table, tablesOf } from '../schema.ts';
import { SLICE } from '../sql.ts';
import type { Db } from '../tables.ts';
import { usePortableText } from './format.ts';

/** The database as it stood at one moment. */
export interface Snapshot {
  migrations: string[];
  tables: Table[];
  /** Some rows at a time, each as its line in a backup. */
  rowsOf(table: Table): AsyncGenerator<string[]>;
  /** For reading what no snapshot covers. */
  db: Db;
}

export function rowAsLine({ columns }: Table): RawBuilder<string> {
  return sql`to_json(array[${sql.join(columns.map(({ name }) => sql`${sql.id(name)}::text`))}])::text`;
}

/** One row of such a table may be a whole uploaded file. */
export function holdsFiles({ columns }: Table): boolean {
  return columns.some(({ type }) => type === 'bytea');
}

/** Takes up a connection until `read` is done. */
export function withTransactionSnapshot(db: Db, read: (snapshot: Snapshot) => Promise<void>): Promise<void> {
  return db
    .transaction()
    .setIsolationLevel('repeatable read')
    .setAccessMode('read only')
    .execute(async (tx) => {
      await usePortableText(tx);
      const [migrations, tables] = [await appliedMigrations(tx), await tablesOf(tx)];
      await read({ migrations, tables, db: tx, rowsOf: (table) => rowsByCursor(tx, table) });
    });
}

async function* rowsByCursor(tx: Db, table: Table): AsyncGenerator<string[]> {
  const size = holdsFiles(table) ? 1 : SLICE;
  await sql`
    declare backup no scroll cursor for select ${rowAsLine(table)} as text from ${sql.id(table.name)}
  `.execute(tx);
  for (;;) {
    const { rows } = await sql<{ text: string }>`fetch ${sql.lit(size)} from backup`.execute(tx);
    if (rows.length === 0) break;
    yield rows.map(({ text }) => text);
  }
  await sql`close backup`.execute(tx);
}
