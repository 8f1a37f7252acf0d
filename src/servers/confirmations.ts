import { sql } from 'kysely';
import type { Change } from '../access/change.ts';
import type { Db, Server } from '../db/tables.ts';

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
