import { sql } from 'kysely';
import type { ListedBan } from '../../adapters/adapter.ts';
import { SLICE } from '../db/sql.ts';
import type { Db, Server } from '../db/tables.ts';
import { idKey } from '../identifiers/key.ts';
import { isGameId } from '../identifiers/parse.ts';
import { lastBanNumber } from './queries.ts';
import { byLongest, enforcedOnSql } from './reach.ts';
import { entryIdentifier } from './server-only.ts';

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
    const rows = await db
      .selectFrom('orgBans')
      .innerJoin('banIdentifiers', 'banId', 'orgBans.id')
      .select(['type', 'value', 'reason', 'expiresAt'])
      .where('orgId', '=', server.orgId)
      .where(sql<boolean>`number > ${after} and number <= ${after + SLICE}`)
      .where(enforcedOnSql(server))
      .where('removed', '=', false)
      .orderBy('number')
      .orderBy('type', 'desc')
      .orderBy('value')
      .execute();
    for (const { type, value, reason, expiresAt } of rows)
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
