import type { Ban, Db, Org } from '../db/tables.ts';
import { authorityOf } from './authority.ts';
import { atLeast, type Level, lower } from './levels.ts';

export type MadeBan = Pick<Ban, 'id' | 'importId' | 'createdById'>;

/**
 * Whether the member is staff whom the ban's maker could not ban in person. With no `ban`, it is one that a
 * server keeps, which a moderator could have put there.
 */
export async function outranksMaker(db: Db, org: Org, discordId: string, ban?: MadeBan): Promise<boolean> {
  const { rank } = await authorityOf(db, org, discordId);
  return rank !== 'member' && atLeast(rank, ban ? await makersLevel(db, org, ban) : 'moderator');
}

/** What its maker can do now, and no more than the key that it came by. */
async function makersLevel(db: Db, org: Org, ban: MadeBan): Promise<Level> {
  // An imported ban may name someone from the file as its maker, but a manager brought it in.
  if (ban.importId) return 'manager';
  if (!ban.createdById) return 'member';
  const { level } = await authorityOf(db, org, ban.createdById);
  const key = await db
    .selectFrom('audit')
    .innerJoin('apiKeys', 'apiKeys.id', 'apiKeyId')
    .select('apiKeys.level')
    .where((eb) => eb.and({ resourceId: ban.id, action: 'ban_created' }))
    .executeTakeFirst();
  return lower(level, key?.level ?? level);
}
