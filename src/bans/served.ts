import { sql } from 'kysely';
import type { GameId, ListedBan } from '../../adapters/adapter.ts';
import { SLICE } from '../db/sql.ts';
import type { Ban, Db, Server } from '../db/tables.ts';
import { idKey } from '../identifiers/key.ts';
import { isGameId } from '../identifiers/parse.ts';
import { lastBanNumber } from './queries.ts';
import { byLongest, enforcedOnSql } from './reach.ts';
import { entryIdentifier } from './server-only.ts';

export type EnforcedId = GameId & Pick<Ban, 'id' | 'number' | 'reason' | 'expiresAt'>;

/** Each id that the server should keep out for one of the `count` bans numbered next after `after`, with that ban. */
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
      select type, value from ban_identifiers where ban_id = org_bans.id and not removed order by type, value
    ) covered
    where org_id = ${server.orgId} and number > ${after} and number <= ${after + count} and ${enforcedOnSql(server)}
    order by number, type desc, value
  `.execute(db);
  return rows;
}

/** Every id that the server should keep out, once, with its longest ban. */
export async function bansToList(db: Db, server: Server, now: Date): Promise<ListedBan[]> {
  const longest = new Map<string, ListedBan>();
  const add = (ban: ListedBan): void => {
    if (ban.until && ban.until <= now) return;
    const other = longest.get(idKey(ban.id));
    if (!other || byLongest({ expiresAt: ban.until }, { expiresAt: other.until }) < 0)
      longest.set(idKey(ban.id), ban);
  };

  const last = await lastBanNumber(db, server.orgId);
  for (let after = 0; after < last; after += SLICE) {
    for (const { type, value, reason, expiresAt } of await enforcedIds(db, server, after, SLICE))
      add({ id: { type, value }, reason, until: expiresAt });
  }

  const own = await db
    .selectFrom('banEntries')
    .selectAll()
    .where((eb) => eb.and({ serverId: server.id, action: 'ban' }))
    .where('orgBanId', 'is', null)
    .orderBy('id')
    .execute();
  for (const entry of own) {
    const id = entryIdentifier(entry);
    if (id && isGameId(id)) add({ id, reason: entry.reason ?? '', until: entry.expiresAt });
  }
  return [...longest.values()];
}
