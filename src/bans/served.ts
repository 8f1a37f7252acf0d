import { sql } from 'kysely';
import type { BanTarget, GameId, ListedBan } from '../../adapters/adapter.ts';
import type { Ban, Db, Server } from '../db/tables.ts';
import { idKey } from '../identifiers/key.ts';
import { isGameId } from '../identifiers/parse.ts';
import { groupBy } from '../platform/group-by.ts';
import { bansHitting } from './queries.ts';
import { byLongest, enforcedOn, enforcedOnSql } from './reach.ts';
import { entryIdentifier } from './server-only.ts';

export type EnforcedId = BanTarget & Pick<Ban, 'id' | 'number' | 'reason' | 'expiresAt'>;

/** Each id or single address that the server should keep out for one of the `count` bans numbered next after `after`, with that ban. */
export async function enforcedIds(
  db: Db,
  server: Server,
  after: number,
  count: number,
): Promise<EnforcedId[]> {
  // The inner order makes it an index lookup. As a plain join, each slice would read every id that there is.
  const { rows } = await sql<EnforcedId>`
    select type, value, id, number, reason, expires_at from org_bans
    cross join lateral (
      select type, value from ban_identifiers where ban_id = org_bans.id and not removed
      union all select identifier_type, identifier_value where 'ipv4' = any(enforced_as) order by type, value
    ) covered
    where org_id = ${server.orgId} and number > ${after} and number <= ${after + count} and ${enforcedOnSql(server)}
    order by number, type desc, value
  `.execute(db);
  return rows;
}

/** Past this many changed bans, it is quicker to treat them all as changed. */
const MOST_CHANGES_TRACED = 1_000;

/** The numbers of the bans that changed after this revision of the org, and of those that share an id with one. */
export async function bansAffectedSince(db: Db, orgId: string, revision: number): Promise<number[] | 'all'> {
  const { rows } = await sql<{ number: number; sharing: number[] }>`
    select number, array(
      select (select number from org_bans where id = other.ban_id and org_id = ${orgId})
      from ban_identifiers own
      cross join lateral (select ban_id from ban_identifiers where value = own.value offset 0) other
      where own.ban_id = changed.id
    ) as sharing
    from (
      select id, number from org_bans where org_id = ${orgId} and revision > ${revision}
      order by revision limit ${MOST_CHANGES_TRACED + 1}
    ) changed
  `.execute(db);
  if (rows.length > MOST_CHANGES_TRACED) return 'all';
  return rows.flatMap(({ number, sharing }) => [number, ...sharing.filter(Boolean)]);
}

/** The lines of the server's list that the bans in this span of numbers give. An id is listed by its longest ban. */
export async function bansToList(
  db: Db,
  server: Server,
  span: { first: number; last: number },
  now: Date,
): Promise<ListedBan[]> {
  const enforced = sql`org_bans.org_id = ${server.orgId} and ${enforcedOnSql(server)}`;
  // The inner order and the limit make these index lookups. As joins, each span would read every id that there is.
  const { rows } = await sql<GameId & Pick<Ban, 'reason' | 'expiresAt'>>`
    select type, value, reason, expires_at from (
      select id, number, reason, expires_at from org_bans
      where number between ${span.first} and ${span.last} and ${enforced} and (expires_at is null or expires_at > ${now})
    ) ban
    cross join lateral (
      select type, value from ban_identifiers where ban_id = ban.id and not removed order by type, value
    ) covered
    where (
      select true from ban_identifiers other
      where other.value = covered.value and other.type = covered.type and other.ban_id <> ban.id and not other.removed
        and (
          select ${enforced} and (coalesce(org_bans.expires_at, 'infinity'), ban.number)
            > (coalesce(ban.expires_at, 'infinity'), org_bans.number)
          from org_bans where id = other.ban_id
        )
      limit 1
    ) is null
    order by number, type desc, value
  `.execute(db);
  return rows.map(({ type, value, reason, expiresAt }) => ({
    id: { type, value },
    reason,
    until: expiresAt,
  }));
}

/** A server-only ban that is the line for its id, and the numbers of the shorter bans of ours on that id. */
export type ListedServerOnlyBan = ListedBan & { outlasts: number[] };

/** The server-only bans that outlast every ban of ours on the same id, by `idKey`. */
export async function serverOnlyBansToList(
  db: Db,
  server: Server,
  now: Date,
): Promise<Map<string, ListedServerOnlyBan>> {
  const entries = await db
    .selectFrom('banEntries')
    .selectAll()
    .where((eb) => eb.and({ serverId: server.id, action: 'ban' }))
    .where('orgBanId', 'is', null)
    .orderBy('identifierValue')
    .execute();
  const listed = new Map<string, ListedServerOnlyBan>();
  if (entries.length === 0) return listed;
  const hits = await bansHitting(
    db,
    server.orgId,
    entries.flatMap((entry) => entryIdentifier(entry) ?? []),
  );
  const oursOn = groupBy(
    hits.filter(({ ban }) => enforcedOn(ban, server)),
    ({ identifier }) => idKey(identifier),
  );
  for (const entry of entries) {
    const id = entryIdentifier(entry);
    if (!id || !isGameId(id) || (entry.expiresAt && entry.expiresAt <= now)) continue;
    const ours = oursOn.get(idKey(id))?.map(({ ban }) => ban) ?? [];
    if (ours.some((ban) => byLongest(ban, entry) <= 0)) continue;
    const outlasts = ours.map(({ number }) => number);
    listed.set(idKey(id), { id, reason: entry.reason ?? '', until: entry.expiresAt, outlasts });
  }
  return listed;
}
