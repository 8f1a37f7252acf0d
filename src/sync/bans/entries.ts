import { sql } from 'kysely';
import { bansById } from '../../bans/queries.ts';
import { json } from '../../db/sql.ts';
import type { Ban, BanEntry } from '../../db/tables.ts';
import { backoffMs, later, MINUTE } from '../../platform/clock.ts';
import { shorten } from '../../platform/text.ts';
import type { Round } from '../round.ts';
import { mayListIdTakenOff } from '../served/loaded-list.ts';

const RETRY_CAP_MS = 5 * MINUTE;
/** One refusal can be a player who is just leaving, so staff hear of the second. */
const ALERT_AFTER_ATTEMPTS = 2;

export const WAITING = sql<boolean>`sync_status <> 'synced'`;

/** An entry to work on. One with no ban is a server-only ban. */
export interface Task {
  entry: BanEntry;
  ban: Ban | undefined;
}

export interface Result {
  entry: Pick<BanEntry, 'id' | 'revision' | 'attempts' | 'storedIds'>;
  error?: string | undefined;
  /** Replaces the entry's own. */
  storedIds?: string[];
}

/**
 * What staff have just asked for comes first, and then the newest, so that nothing new waits behind a backlog.
 * `only.bans` is for a game that fetches its list, and gives what a player list can confirm.
 */
export function dueEntries(
  { app, server }: Round,
  limit: number,
  only: { bans?: boolean; urgent?: boolean; except?: BanEntry['id'][] } = {},
): Promise<BanEntry[]> {
  return app.db
    .selectFrom('banEntries as entry')
    .selectAll()
    .where('serverId', '=', server.id)
    .where(WAITING)
    .where(sql<boolean>`(next_try_at is null or next_try_at <= ${app.clock.now()})`)
    .$if(!!only.bans, (query) =>
      query.where('action', '=', 'ban').where(sql<boolean>`not ${mayListIdTakenOff(server)}`),
    )
    .$if(!!only.urgent, (query) => query.where('urgent', '=', true))
    .$if(!!only.except, (query) => query.where(sql<boolean>`id <> all(${only.except})`))
    .orderBy('urgent', 'desc')
    .orderBy('revision', 'desc')
    .limit(limit)
    .execute();
}

export async function tasksOf({ app }: Round, entries: BanEntry[]): Promise<Task[]> {
  if (entries.length === 0) return [];
  const banIds = entries.flatMap(({ orgBanId }) => orgBanId ?? []);
  const bans = new Map((await bansById(app.db, banIds)).map((ban) => [ban.id, ban]));
  return entries.map((entry) => ({ entry, ban: bans.get(entry.orgBanId ?? '') }));
}

/**
 * An entry that changed while its work was in flight stays as it now is, and so is worked on again. So does one
 * that a transaction has locked, since waiting for it could deadlock.
 */
export async function recordResults(round: Round, results: readonly Result[]): Promise<void> {
  if (results.length === 0) return;
  const { app, jobId } = round;
  const now = app.clock.now();
  // Those that failed together are tried again together: a batch shares its look-ups, and its save.
  const spread = Math.random();
  const rows = results.map(({ entry, error, storedIds }) => ({
    id: entry.id,
    revision: entry.revision,
    error: error && shorten(error, 300),
    retry:
      error &&
      later(
        now,
        backoffMs(entry.attempts + 1, RETRY_CAP_MS, () => spread),
      ),
    stored: storedIds ?? entry.storedIds,
  }));
  await sql`
    with result as (
      select result.* from json_to_recordset(${json(rows)}::text::json)
        as result (id bigint, revision bigint, error text, retry timestamptz, stored text[])
      join ban_entries entry on entry.id = result.id and entry.revision = result.revision
      where entry.id = any(${rows.map(({ id }) => id)}) for update of entry skip locked
    ), lifted as (
      delete from ban_entries using result
      where ban_entries.id = result.id and error is null and org_ban_id is null and action = 'unban' returning ban_entries.id
    )
    update ban_entries set
      sync_status = case when error is null then 'synced' else 'failed' end,
      synced_at = case when error is null then ${now} else synced_at end,
      attempts = case when error is null then 0 else attempts + 1 end,
      last_sync_error = error, next_try_at = retry, stored_ids = stored, last_sync_job_id = ${jobId}, urgent = false
    from result where ban_entries.id = result.id and ban_entries.id not in (select id from lifted)
  `.execute(app.db);
  await announceResults(round);
}

/** Notes on the newest changes that the server could not be reached. They are a backlog from now on. */
export async function failUrgent(round: Round, error: string, only: { bans?: boolean }): Promise<void> {
  const { app, server, jobId } = round;
  await sql`
    update ban_entries set sync_status = 'failed', last_sync_error = ${error}, last_sync_job_id = ${jobId},
      attempts = attempts + 1, urgent = false
    where id in (
      select id from ban_entries where server_id = ${server.id} and ${WAITING} and urgent
        and (action = 'ban' or not ${!!only.bans}) for update skip locked
    )
  `.execute(app.db);
}

/** Makes every entry that the game refused due now. */
export async function retryRefused({ app, server }: Round): Promise<void> {
  await sql`
    update ban_entries set next_try_at = ${app.clock.now()} where id in (
      select id from ban_entries where server_id = ${server.id} and next_try_at is not null for update skip locked
    )
  `.execute(app.db);
}

/** When the next refused entry is due, and why the game keeps refusing, if it does. */
export async function refusals({
  app,
  server,
}: Round): Promise<{ nextTryAt: Date | null; error: string | null }> {
  return app.db
    .selectFrom('banEntries')
    .select([
      sql<Date | null>`min(next_try_at)`.as('nextTryAt'),
      sql<string | null>`min(last_sync_error) filter (where attempts >= ${ALERT_AFTER_ATTEMPTS})`.as('error'),
    ])
    .where('serverId', '=', server.id)
    .where('nextTryAt', 'is not', null)
    .executeTakeFirstOrThrow();
}

export function announceResults({ app, server }: Round): Promise<void> {
  return app.signals.send(app.db, { topic: 'results', orgId: server.orgId, serverId: server.id });
}
