import { sql } from 'kysely';
import type { Db } from './tables.ts';

/** The log is reused after a checkpoint, so this bounds its size, and how much a start after a crash replays. */
const CHECKPOINT_AFTER_BYTES = 32 * 1024 * 1024;

/** PGlite has neither PostgreSQL's autovacuum nor its checkpointer, so this does their work. */
export async function tidyEmbedded(db: Db): Promise<void> {
  await sql`select pg_stat_force_next_flush()`.execute(db);
  // A crash forgets the counts, so a table that has outgrown its statistics is due as well.
  const due = await sql<{ name: string }>`
    select class.relname as name from pg_stat_user_tables join pg_class class on class.oid = relid
    where schemaname = current_schema() and (
      greatest(n_dead_tup, n_mod_since_analyze) > 200 + greatest(reltuples, 0) / 10
      or pg_relation_size(relid) / current_setting('block_size')::int > 10 + relpages * 1.2)
  `.execute(db);
  // One at a time, so that commands get their turn in between.
  for (const { name } of due.rows) await sql`vacuum (analyze) ${sql.id(name)}`.execute(db.withoutPlugins());

  const logged = await sql`
    select 1 from pg_control_checkpoint() where pg_current_wal_lsn() - redo_lsn > ${CHECKPOINT_AFTER_BYTES}
  `.execute(db);
  if (logged.rows.length > 0) await sql`checkpoint`.execute(db);
}
