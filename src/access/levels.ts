import { oneOf } from '../db/sql.ts';
import { readState } from '../db/state.ts';
import type { Db, Org } from '../db/tables.ts';
import { forbidden } from '../platform/errors.ts';
import type { Actor } from './actor.ts';

/** From least to most. `admin` is an instance admin. */
export const LEVELS = ['member', 'viewer', 'moderator', 'manager', 'owner', 'admin'] as const;
export type Level = (typeof LEVELS)[number];

export function atLeast(level: Level, needed: Level): boolean {
  return LEVELS.indexOf(level) >= LEVELS.indexOf(needed);
}

export function requireLevel(level: Level, needed: Level): void {
  if (atLeast(level, needed)) return;
  throw forbidden(
    needed === 'owner'
      ? 'Only the owner of this community may do that. Ask them to.'
      : `You need the ${needed} level for that. Ask ${needed === 'manager' ? 'the owner' : 'a manager'} to give it with /staff set.`,
  );
}

export async function levelOf(db: Db, org: Org, actor: Actor): Promise<Level> {
  if (actor.source === 'rest') return actor.key.level;
  if (actor.source === 'system' || actor.instanceAdmin) return 'admin';
  if (actor.id === org.ownerId) return 'owner';
  return actor.administrator ? 'manager' : staffLevel(db, org, actor.id, actor.roleIds);
}

/** The level of someone who is not the caller, by the roles that we last saw them hold. */
export async function levelOfUser(db: Db, org: Org, discordId: string): Promise<Level> {
  if ((await readState(db, 'admins'))?.includes(discordId)) return 'admin';
  if (discordId === org.ownerId) return 'owner';
  const player = await db
    .selectFrom('players')
    .select('roleIds')
    .where('orgId', '=', org.id)
    .where('discordId', '=', discordId)
    .executeTakeFirst();
  const roleIds = player?.roleIds ?? [];
  if (discordId === org.guildOwnerId || roleIds.some((id) => org.adminRoleIds.includes(id))) return 'manager';
  return staffLevel(db, org, discordId, roleIds);
}

async function staffLevel(db: Db, org: Org, userId: string, roleIds: readonly string[]): Promise<Level> {
  const rows = await db
    .selectFrom('staff')
    .select('level')
    .where('orgId', '=', org.id)
    .where(oneOf('subjectId', [userId, ...roleIds]))
    .execute();
  return rows.reduce<Level>((best, { level }) => (atLeast(level, best) ? level : best), 'member');
}
