import { type Authority, authoritiesOf } from '../../access/authority.ts';
import type { View } from '../../access/change.ts';
import { atLeast } from '../../access/levels.ts';
import type { Group, Row } from '../../db/tables.ts';
import { powersIn } from './openings.ts';

/** What a group's moderator can be given. */
export const MODERATOR_RIGHTS = ['members', 'moderators', 'import'] as const;
export type ModeratorRight = (typeof MODERATOR_RIGHTS)[number];
export type RunningRight = ModeratorRight | 'own';

export type Moderator = Row<'groupModerators'>;

/** Who may run one group right now. */
export interface Runners {
  /** Everyone who was named, whether or not their rights hold. */
  moderators: Moderator[];
  /** Both answer for the group's owner and moderators, for whoever gave it anything, and for the caller. */
  rightsOf(discordId: string): RunningRight[];
  authority(discordId: string): Authority;
}

const ALL: RunningRight[] = ['own', ...MODERATOR_RIGHTS];

export function givenRights(row: Moderator | undefined): ModeratorRight[] {
  const held = { members: row?.canMembers, moderators: row?.canModerators, import: row?.canImport };
  return MODERATOR_RIGHTS.filter((right) => held[right]);
}

/** A right holds while its holder is not suspended, and whoever gave it could still give it. */
export async function runnersOf(
  { db, org, actor, level: callersLevel }: View,
  group: Group,
): Promise<Runners> {
  const moderators = await db
    .selectFrom('groupModerators')
    .selectAll()
    .where('groupId', '=', group.id)
    .orderBy('discordId')
    .execute();
  const people = [
    ...[actor.id, group.ownerId, group.ownerGivenBy, group.importGivenBy],
    ...moderators.flatMap(({ discordId, givenBy }) => [discordId, givenBy]),
  ].filter((id) => id !== null);
  const stored = await authoritiesOf(db, org, people);
  // A member's call carries their roles, which are newer than those that we have stored.
  const authority = (discordId: string): Authority =>
    discordId === actor.id && actor.source !== 'rest'
      ? { ...stored(discordId), level: callersLevel }
      : stored(discordId);

  // `asking` holds those whose rights hang on this answer, so that moderators who named each other get none.
  const rightsOf = (discordId: string, asking: string[] = []): RunningRight[] => {
    const { level, suspendedBy } = authority(discordId);
    if (suspendedBy.length > 0 || asking.includes(discordId)) return [];
    if (atLeast(level, 'manager') || (discordId === group.ownerId && ownershipHolds(group, authority)))
      return ALL;
    const row = moderators.find((each) => each.discordId === discordId);
    const backed = !row?.givenBy || rightsOf(row.givenBy, [...asking, discordId]).includes('moderators');
    return backed ? givenRights(row) : [];
  };
  return { moderators, rightsOf: (discordId) => rightsOf(discordId), authority };
}

/** A clan keeps its reserved slots when the manager who handed them over steps down. Admin rights it does not. */
export function ownershipHolds(group: Group, authority: Runners['authority']): boolean {
  const { ownerId, ownerGivenBy, permissions } = group;
  if (!ownerGivenBy || atLeast(authority(ownerGivenBy).level, 'manager')) return true;
  return ownerGivenBy !== ownerId && powersIn(permissions).length === 0;
}
