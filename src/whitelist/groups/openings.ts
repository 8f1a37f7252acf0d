import { authorityOf } from '../../access/authority.ts';
import type { View } from '../../access/change.ts';
import { atLeast } from '../../access/levels.ts';
import type { Group } from '../../db/tables.ts';
import { requireConfirmation } from '../../platform/errors.ts';
import { listOf } from '../../platform/text.ts';
import { roleLinksOf } from './queries.ts';

/** The ways into a group that the org's managers do not control, and who decides each. */
const DECIDERS = {
  owner: 'an owner who is not a manager',
  moderator: "the group's moderators",
  import: 'whoever edits the remote list',
  everyone: 'anyone who joins this Discord (@everyone)',
  seeding: 'anyone who earns the seeding reward',
} as const;
export type Opening = keyof typeof DECIDERS;

/** The permissions that do more than hold a slot. */
export function powersIn(permissions: readonly string[]): string[] {
  return permissions.filter((permission) => permission !== 'reserve');
}

export async function openingsOf(seen: View, group: Group): Promise<Opening[]> {
  const { db, org } = seen;
  const hasRow = async (table: 'groupModerators' | 'seedingRules'): Promise<boolean> =>
    (await db.selectFrom(table).select('groupId').where('groupId', '=', group.id).limit(1).execute()).length >
    0;
  const links = await roleLinksOf(db, org.id);
  const found: (Opening | false)[] = [
    group.ownerId !== null && !(await isManager(seen, group.ownerId)) && 'owner',
    (await hasRow('groupModerators')) && 'moderator',
    group.importUrl !== null && 'import',
    links.some(({ groupId, roleId }) => groupId === group.id && roleId === org.guildId) && 'everyone',
    (await hasRow('seedingRules')) && 'seeding',
  ];
  return found.filter((opening) => opening !== false);
}

export async function isManager({ db, org }: View, discordId: string): Promise<boolean> {
  return atLeast((await authorityOf(db, org, discordId)).level, 'manager');
}

/** Call before a group gets an opening. */
export function confirmOpening(group: Group, opening: Opening, confirmed: boolean | undefined): void {
  confirm(group, powersIn(group.permissions), [opening], confirmed);
}

/** Call before a group's permissions change. */
export async function confirmPermissions(
  seen: View,
  group: Group,
  permissions: readonly string[],
  confirmed: boolean | undefined,
): Promise<void> {
  const gained = powersIn(permissions).filter((power) => !group.permissions.includes(power));
  confirm(group, gained, await openingsOf(seen, group), confirmed);
}

function confirm(group: Group, powers: string[], openings: Opening[], confirmed: boolean | undefined): void {
  if (powers.length === 0 || openings.length === 0) return;
  const deciders = listOf(openings.map((opening) => DECIDERS[opening]));
  requireConfirmation(
    confirmed,
    `"${group.name}" would grant ${listOf(powers, powers.length)} in game. That could then be handed out by ${deciders}, without asking a manager.`,
  );
}
