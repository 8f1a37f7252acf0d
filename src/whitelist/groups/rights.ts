import type { View } from '../../access/change.ts';
import { atLeast } from '../../access/levels.ts';
import type { Group, Row } from '../../db/tables.ts';
import { forbidden } from '../../platform/errors.ts';
import { findGroup } from './queries.ts';

/** What a group's moderator can be given. */
export const MODERATOR_RIGHTS = ['members', 'moderators', 'import'] as const;
export type ModeratorRight = (typeof MODERATOR_RIGHTS)[number];
export type GroupRight = ModeratorRight | 'see' | 'own';

const WANTED: Record<GroupRight, string> = {
  see: 'the viewer level to see a group that you do not help to run',
  members: "the group's members right for that",
  moderators: "the group's moderators right for that",
  import: "the group's import right for that",
  own: "the manager level for that, or to be the group's owner",
};

export function rightsOf(row: Row<'groupModerators'> | undefined): ModeratorRight[] {
  const held = { members: row?.canMembers, moderators: row?.canModerators, import: row?.canImport };
  return MODERATOR_RIGHTS.filter((right) => held[right]);
}

export async function moderatorRights(
  { db }: View,
  group: Group,
  discordId: string,
): Promise<ModeratorRight[]> {
  return rightsOf(
    await db
      .selectFrom('groupModerators')
      .selectAll()
      .where((eb) => eb.and({ groupId: group.id, discordId }))
      .executeTakeFirst(),
  );
}

/** An API key has only its level, whatever groups its maker runs. */
export async function rightsIn(seen: View, group: Group): Promise<GroupRight[]> {
  const { actor, level } = seen;
  const person = actor.source === 'discord' ? actor.id : undefined;
  if (atLeast(level, 'manager') || person === group.ownerId) return ['see', 'own', ...MODERATOR_RIGHTS];
  const held = person ? await moderatorRights(seen, group, person) : [];
  return held.length > 0 || atLeast(level, 'viewer') ? ['see', ...held] : [];
}

/** The group of that name or id, if the caller has `right` in it. */
export async function groupFor(seen: View, name: string, right: GroupRight): Promise<Group> {
  const group = await findGroup(seen, name);
  if ((await rightsIn(seen, group)).includes(right)) return group;
  const helper = right === 'own' ? 'a manager' : "the group's owner or a manager";
  throw forbidden(`You need ${WANTED[right]}. Ask ${helper}.`);
}
