import { type RawBuilder, sql } from 'kysely';
import type { Server } from '../../db/tables.ts';

// A game that fetches its ban list goes on enforcing that list until it fetches again. These conditions, on a row
// of `ban_entries` called `entry`, tell whether that list may still keep out an id that we want let in.

/** A server that has never fetched may be one that was removed and added again, and hold the list of that time. */
function loadedAt({ bansFetchedAt, orgId }: Server): RawBuilder<Date | null> {
  return bansFetchedAt
    ? sql`${bansFetchedAt}::timestamptz`
    : sql`(select max(created_at) from audit where org_id = ${orgId} and action = 'server_deleted')`;
}

/**
 * For an unban. The line need not be this ban's own: it may be that of a ban that this one replaced, of an earlier
 * one that was lifted, or of a server-only ban.
 */
export function mayStillBeListed(server: Server): RawBuilder<boolean> {
  const madeBeforeLoading = sql`not ban.shadow and ban.banned_at <= ${loadedAt(server)}`;
  return sql<boolean>`case when entry.org_ban_id is null then ${loadedAt(server)} is not null else exists (
    select from ban_identifiers own
    where own.ban_id = entry.org_ban_id and (
      exists (
        select from ban_identifiers same join org_bans ban on ban.id = same.ban_id
        left join ban_entries its on its.org_ban_id = ban.id and its.server_id = ${server.id}
        where same.value = own.value and ban.org_id = ${server.orgId} and ${madeBeforeLoading}
          and greatest(ban.revision, its.revision) > ${server.bansFetchedRevision}
          and (ban.status <> 'active' or its.action = 'unban' or same.removed)
      ) or exists (
        select from ban_entries where server_id = ${server.id} and org_ban_id is null
          and identifier_value = own.value and action = 'unban' and ${loadedAt(server)} is not null
      )
    )
  ) end`;
}

/** For a ban that an id was taken off: no player list can show that this id is let in again. */
export function mayListIdTakenOff(server: Server): RawBuilder<boolean> {
  return sql<boolean>`(entry.revision > ${server.bansFetchedRevision} and coalesce((
    select (select banned_at <= ${loadedAt(server)} from org_bans where id = ban_id)
    from ban_identifiers where ban_id = entry.org_ban_id and removed limit 1
  ), false))`;
}
