import { pipeline } from 'node:stream/promises';
import { createGzip } from 'node:zlib';
import { sql } from 'kysely';
import type { Db } from '../tables.ts';
import { FORMAT, type Header, type Heading, type Trailer, VERSION } from './format.ts';
import { saveFile } from './save-file.ts';
import { withSlicedSnapshot } from './sliced-snapshot.ts';
import { type Snapshot, withTransactionSnapshot } from './snapshot.ts';

/** Writes the whole database, as it stood at one moment, to a new file. Other work carries on meanwhile. */
export async function writeBackup(db: Db, path: string, now: Date, signal?: AbortSignal): Promise<void> {
  const withSnapshot = (await hasOneConnection(db)) ? withSlicedSnapshot : withTransactionSnapshot;
  await saveFile(path, (file) =>
    withSnapshot(db.withoutPlugins(), (snapshot) =>
      pipeline(lines(snapshot, now), createGzip(), file, { signal }),
    ).finally(() => file.destroy()),
  );
}

async function hasOneConnection(db: Db): Promise<boolean> {
  const { rows } = await sql`
    select from pg_stat_activity where pid = pg_backend_pid() and backend_type = 'standalone backend'
  `.execute(db);
  return rows.length > 0;
}

const line = (value: Header | Heading | Trailer): string => `${JSON.stringify(value)}\n`;

async function* lines({ db, migrations, tables, rowsOf }: Snapshot, now: Date): AsyncGenerator<string> {
  yield line({ format: FORMAT, version: VERSION, createdAt: now.toISOString(), migrations });
  let rows = 0;
  for (const table of tables) {
    yield line({ table: table.name, columns: table.columns.map(({ name }) => name) });
    for await (const slice of rowsOf(table)) {
      rows += slice.length;
      if (slice.length > 0) yield `${slice.join('\n')}\n`;
    }
  }
  // Sequences ignore the snapshot. Read last, they are past every id in it.
  const sequences = await sql<{ name: string; value: string }>`
    select sequencename as name, last_value::text as value from pg_sequences
    where schemaname = current_schema() and last_value is not null order by name`.execute(db);
  yield line({ rows, sequences: Object.fromEntries(sequences.rows.map(({ name, value }) => [name, value])) });
}
