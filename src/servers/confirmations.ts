import { sql } from 'kysely';
import type { Change } from '../access/change.ts';
import type { Db, Server } from '../db/tables.ts';
import { plural } from '../platform/text.ts';

/** Has every ban confirmed again, since the server's new host or port may be another machine. */
export async function withdrawConfirmations({ db }: Change, { id }: Server): Promise<void> {
  await db
    .updateTable('banEntries')
    .set({ syncStatus: 'pending', urgent: false })
    .where((eb) => eb.and({ serverId: id, action: 'ban', syncStatus: 'synced' }))
    .where('orgBanId', 'is not', null)
    .execute();
}

export async function unbansWaiting(db: Db, { id }: Server): Promise<number> {
  const { count } = await db
    .selectFrom('banEntries')
    .select(sql<number>`count(*)::int`.as('count'))
    .where((eb) => eb.and({ serverId: id, action: 'unban' }))
    .where('syncStatus', '<>', sql.lit('synced'))
    .executeTakeFirstOrThrow();
  return count;
}

/** A sentence for the confirmation of removing a server, if our bans have deleted admin entries there. */
export async function adminEntriesOwed(db: Db, { id }: Server): Promise<string> {
  const { length } = await db
    .selectFrom('adminEntries')
    .select('value')
    .where((eb) => eb.and({ serverId: id, state: 'displaced' }))
    .execute();
  if (length === 0) return '';
  return ` Our bans deleted ${plural(length, 'admin entry', 'admin entries')} there, which Gatehouse can put back only if you add it again.`;
}
