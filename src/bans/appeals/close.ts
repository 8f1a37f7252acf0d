import { sql } from 'kysely';
import type { Change } from '../../access/change.ts';
import { oneOf } from '../../db/sql.ts';
import type { Ban } from '../../db/tables.ts';

function closing({ db, now }: Pick<Change, 'db' | 'now'>, banIds: readonly string[]) {
  return db
    .updateTable('appeals')
    .set({ status: 'closed', decidedAt: now })
    .where(oneOf('banId', banIds))
    .where('status', '=', 'pending');
}

export async function closeAppeals(tx: Pick<Change, 'db' | 'now'>, banIds: readonly string[]): Promise<void> {
  await closing(tx, banIds).execute();
}

/** Closes those from Steam accounts that the ban has let go of. Approving one would lift somebody else's ban. */
export async function closeAppealsOfFreed(tx: Change, ban: Pick<Ban, 'id'>): Promise<void> {
  const accountIds = sql`
    select paired.value from identifiers own join identifiers paired using (account_id)
    where own.org_id = appeals.org_id and own.type = 'steam_id' and own.value = appeals.steam_id`;
  await closing(tx, [ban.id])
    .where('steamId', 'is not', null)
    .where(sql<boolean>`not exists (
      select from ban_identifiers cover where cover.ban_id = appeals.ban_id and not removed
        and (cover.value = appeals.steam_id or cover.value in (${accountIds})))`)
    .execute();
}

/** Completes "It was closed, because …". */
export function whyClosed({ status }: Pick<Ban, 'status'>): string {
  return status === 'active' ? 'their account was taken off the ban' : 'the ban ended';
}
