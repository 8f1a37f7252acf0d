import { sql } from 'kysely';
import type { Change } from '../../access/change.ts';
import { json, SLICE, slices } from '../../db/sql.ts';
import type { Ban, Db } from '../../db/tables.ts';
import { publishManyBans } from '../entries.ts';

export type Revision = Pick<Ban, 'id' | 'number' | 'expiresAt'> &
  Partial<Pick<Ban, 'reason' | 'feedId' | 'feedName'>>;

/** Changes any number of active bans with no word to anyone. The caller writes the one audit row. */
export async function reviseManyBans(tx: Change, revisions: readonly Revision[]): Promise<void> {
  if (revisions.length === 0) return;
  for (const slice of slices(revisions, 1_000)) {
    await sql`
      update org_bans set expires_at = given."expiresAt", reason = coalesce(given.reason, org_bans.reason),
        feed_id = given."feedId", feed_name = given."feedName", revision = ${tx.org.revision}
      from json_to_recordset(${json(slice)}::text::json)
        as given (id uuid, "expiresAt" timestamptz, reason text, "feedId" uuid, "feedName" text)
      where org_bans.id = given.id and org_bans.id = any(${slice.map(({ id }) => id)})
    `.execute(tx.db);
  }
  await publishManyBans(
    tx,
    revisions.reduce((first, { number }) => Math.min(first, number), Number.POSITIVE_INFINITY),
  );
}

/** Only the columns that queries filter on, as the embedded database blocks the thread while it samples them. */
const FILTERED = {
  bans: ['org_bans (org_id, number, status, identifier_type, expires_at)', 'ban_identifiers (ban_id)'],
  members: [
    'players (org_id, discord_id)',
    'accounts (player_id, last_seen_at)',
    'identifiers (org_id, account_id)',
    'memberships (id, group_id, player_id, state, expires_at)',
  ],
  feeds: ['feed_entries (feed_id)'],
};

/** After many rows were written. The embedded database has no autovacuum to tell its planner of them. */
export async function analyze(db: Db, what: keyof typeof FILTERED, written: number): Promise<void> {
  if (written < SLICE) return;
  for (const table of FILTERED[what]) await sql`analyze ${sql.raw(table)}`.execute(db);
}
