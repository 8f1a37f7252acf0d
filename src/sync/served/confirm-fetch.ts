import { sql } from 'kysely';
import { SLICE } from '../../db/sql.ts';
import type { Db, Server } from '../../db/tables.ts';
import { announceResults, WAITING } from '../bans/entries.ts';
import type { Round } from '../round.ts';
import { mayStillBeListed } from './loaded-list.ts';

/**
 * For a game that fetches its ban list: confirms what it has fetched. With a console that is only the unbans,
 * as a ban is confirmed by the player list. An unban needs no fetch if the list that the game holds lets the
 * player in. Gives true while there may be more.
 */
export async function confirmFetched(round: Round, only: { urgent: boolean }): Promise<boolean> {
  const { app, server, jobId } = round;
  const confirmedByFetch = sql`(action = 'unban' or ${server.host === null})`;
  const hasFetchedIt = sql`entry.revision <= ${server.bansFetchedRevision}`;
  // A fetch may have been recorded since `server` was read. The lock makes one that is being recorded come first or last.
  const isLastFetch = sql`(select bans_fetched_revision from servers where id = ${server.id} for share)
    is not distinct from ${server.bansFetchedRevision}`;
  const { rows } = await sql<{ count: number }>`
    with done as (
      select entry.id, entry.org_ban_id is null and action = 'unban' as lifted from ban_entries entry
      where server_id = ${server.id} and ${WAITING} and ${only.urgent ? sql`urgent` : sql`true`}
        and ${isLastFetch} and ${confirmedByFetch}
        and case when ${hasFetchedIt} then true else action = 'unban' and not ${mayStillBeListed(server)} end
      limit ${SLICE} for update skip locked
    ), deleted as (
      delete from ban_entries where id in (select id from done where lifted)
    ), updated as (
      update ban_entries set sync_status = 'synced', synced_at = ${app.clock.now()}, last_sync_error = null,
        last_sync_job_id = ${jobId}, attempts = 0, next_try_at = null, urgent = false
      where id in (select id from done where not lifted)
    )
    select count(*)::int as count from done
  `.execute(app.db);
  const count = rows[0]?.count ?? 0;
  if (count > 0) await announceResults(round);
  return count === SLICE;
}

/**
 * Call when a fetch is recorded. It may be of a list that is older than a change that was confirmed: a last good
 * list that was served while the database was down, or one that was on its way as the change was made.
 */
export async function reopenUnfetched(db: Db, server: Server): Promise<void> {
  await sql`
    update ban_entries entry set sync_status = 'pending', urgent = true
    where server_id = ${server.id} and sync_status = 'synced'
      and org_ban_id = any(array(
        select id from org_bans where org_id = ${server.orgId} and revision > ${server.bansFetchedRevision}))
      and case when action = 'unban' then ${mayStillBeListed(server)} else ${server.host === null} end
  `.execute(db);
}
