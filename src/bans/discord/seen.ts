import { createHash } from 'node:crypto';
import { insertMany } from '../../db/sql.ts';
import type { Db, Org } from '../../db/tables.ts';

/** Starts the reason of our guild bans, so that we know one even if we crashed before hearing that it was made. */
export const OUR_REASON = 'Gatehouse ban #';

/** A ban in the guild's own list. */
export interface DiscordBan {
  userId: string;
  reason: string | null;
}

/** Only the reason tells: an admin may have revoked ours and banned again by hand, with any reason or none. */
export const isOurs = ({ reason }: Pick<DiscordBan, 'reason'>): boolean =>
  reason?.startsWith(OUR_REASON) ?? false;

/** Stands for the user in `seen_discord_bans`, which must outlast `/player forget` or the ban would be new again. */
export const userHash = (orgId: string, userId: string): string =>
  createHash('sha256').update(`${orgId} ${userId}`).digest('base64url');

/**
 * Compares Discord's whole list, less our own bans, with what has been dealt with. Gives the users who are new on
 * it, and the hashes of those who are gone from it.
 */
export async function compareWithSeen(
  db: Db,
  orgId: string,
  userIds: readonly string[],
): Promise<{ added: string[]; goneHashes: string[] }> {
  const rows = await db.selectFrom('seenDiscordBans').select('userHash').where('orgId', '=', orgId).execute();
  const seen = new Set(rows.map((row) => row.userHash));
  const added = userIds.filter((id) => !seen.delete(userHash(orgId, id)));
  return { added, goneHashes: [...seen] };
}

/** The bans in the first listing may be years old, so they are only noted. */
export async function noteOldBans(db: Db, org: Org, userIds: readonly string[]): Promise<void> {
  const rows = userIds.map((id) => ({ orgId: org.id, userHash: userHash(org.id, id) }));
  await insertMany(db, 'seenDiscordBans', rows, { skipConflicts: true });
  await db.updateTable('orgs').set({ discordBansListed: true }).where('id', '=', org.id).execute();
}
