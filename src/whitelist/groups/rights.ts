import { suspended } from '../../access/authority.ts';
import type { View } from '../../access/change.ts';
import { atLeast } from '../../access/levels.ts';
import type { Group } from '../../db/tables.ts';
import { forbidden, type Refusal } from '../../platform/errors.ts';
import { findGroup } from './queries.ts';
import { MODERATOR_RIGHTS, type RunningRight, runnersOf } from './runners.ts';

export type GroupRight = RunningRight | 'see';

const WANTED: Record<GroupRight, string> = {
  see: 'the viewer level to see a group that you do not help to run',
  members: "the group's members right for that",
  moderators: "the group's moderators right for that",
  import: "the group's import right for that",
  own: "the manager level for that, or to be the group's owner",
};

/** An API key has only its level, whatever groups its maker runs. */
export async function rightsIn(seen: View, group: Group): Promise<GroupRight[]> {
  const { actor, level } = seen;
  if (atLeast(level, 'manager')) return ['see', 'own', ...MODERATOR_RIGHTS];
  const held = actor.id && actor.source !== 'rest' ? (await runnersOf(seen, group)).rightsOf(actor.id) : [];
  return held.length > 0 || atLeast(level, 'viewer') ? ['see', ...held] : [];
}

/** The group of that name or id, if the caller has `right` in it. */
export async function groupFor(seen: View, name: string, right: GroupRight): Promise<Group> {
  const group = await findGroup(seen, name);
  if ((await rightsIn(seen, group)).includes(right)) return group;
  throw await whyNot(seen, group, right);
}

async function whyNot(seen: View, group: Group, right: GroupRight): Promise<Refusal> {
  const { id, source } = seen.actor;
  if (id && source !== 'rest') {
    const { moderators, authority, rightsOf } = await runnersOf(seen, group);
    const { rank, suspendedBy } = authority(id);
    const named = id === group.ownerId || moderators.some(({ discordId }) => discordId === id);
    if (suspendedBy.length > 0 && (named || rank !== 'member')) return suspended(suspendedBy);
    if (named && rightsOf(id).length === 0) {
      return forbidden(
        `Your rights in "${group.name}" have lapsed, as whoever gave them can no longer do so. Ask a manager to give them again.`,
      );
    }
  }
  const helper = right === 'own' ? 'a manager' : "the group's owner or a manager";
  return forbidden(`You need ${WANTED[right]}. Ask ${helper}.`);
}
