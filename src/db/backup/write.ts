import { pipeline } from 'node:stream/promises';
import { createGzip } from 'node:zlib';
import { sql } from 'kysely';
import { appliedMigrations } from '../migrate.ts';
import { type Table, tablesOf } from '../schema.ts';
import { SLICE } from '../sql.ts';
import type { Db, Tx } from '../tables.ts';
import { FORMAT, type Header, type Heading, type Trailer, usePortableText, VERSION } from './format.ts';
import { saveFile } from './save-file.ts';

/** Writes the whole database, as it stood at one moment, to a new file. */
export function writeBackup(db: Db, path: string, now: Date): Promise<void> {
  return saveFile(path, (file) =>
    db
      .withoutPlugins()
      .transaction()
      .execute(async (tx) => {
        await sql`set transaction isolation level repeatable read, read only`.execute(tx);
        await usePortableText(tx);
        await pipeline(lines(tx, now), createGzip(), file);
      })
      .finally(() => file.destroy()),
  );
}

const line = (value: Header | Heading | Trailer): string => `${JSON.stringify(value)}\n`;

async function* lines(tx: Tx, now: Date): AsyncGenerator<string> {
  const migrations = await appliedMigrations(tx);
  yield line({ format: FORMAT, version: VERSION, createdAt: now.toISOString(), migrations });
  let rows = 0;
  for (const table of await tablesOf(tx)) {
    yield line({ table: table.name, columns: table.columns.map(({ name }) => name) });
    for await (const slice of rowsOf(tx, table)) {
      rows += slice.length;
      yield `${slice.join('\n')}\n`;
    }
  }
  // Sequences ignore the snapshot. Read last, they are past every id in it.
  const sequences = await sql<{ name: string; value: string }>`
    select sequencename as name, last_value::text as value from pg_sequences
    where schemaname = current_schema() and last_value is not null order by name`.execute(tx);
  yield line({ rows, sequences: Object.fromEntries(sequences.rows.map(({ name, value }) => [name, value])) });
}

async function* rowsOf(tx: Tx, { name, columns }: Table): AsyncGenerator<string[]> {
  const values = sql.join(columns.map((column) => sql`${sql.id(column.name)}::text`));
  // A row may hold a whole uploaded file.
  const size = columns.some(({ type }) => type === 'bytea') ? 1 : SLICE;
  await sql`
    declare backup no scroll cursor for select to_json(array[${values}])::text as text from ${sql.id(name)}
  `.execute(tx);
  for (;;) {
    const { rows } = await sql<{ text: string }>`fetch ${sql.lit(size)} from backup`.execute(tx);
    if (rows.length === 0) break;
    yield rows.map(({ text }) => text);
  }
  await sql`close backup`.execute(tx);
}
