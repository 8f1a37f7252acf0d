import type { Actor } from '../../access/actor.ts';
import { view } from '../../access/change.ts';
import type { App } from '../../db/app.ts';
import type { Group } from '../../db/tables.ts';
import { groupsOf } from './queries.ts';
import { type GroupRight, groupFor, rightsIn } from './rights.ts';
import { suggestGroups } from './suggest.ts';
import { type GroupSummary, summarise } from './summary.ts';

/** Every group for staff, and for anyone else those that they help to run. */
export async function visibleGroups(app: App, actor: Actor): Promise<GroupSummary[]> {
  const names = new Set(await suggestGroups(app, actor));
  const seen = await view(app, actor, 'member');
  const groups = (await groupsOf(seen.db, seen.org.id)).filter(({ name }) => names.has(name));
  return Promise.all(groups.map((group) => summarise(app, seen, group)));
}

/** Refuses a caller who lacks the right in the group, and otherwise gives all that they have in it. */
export async function checkGroupRight(
  app: App,
  actor: Actor,
  input: { group: string; right: GroupRight },
): Promise<Pick<Group, 'id' | 'name'> & { rights: GroupRight[] }> {
  const seen = await view(app, actor, 'member');
  const group = await groupFor(seen, input.group, input.right);
  return { id: group.id, name: group.name, rights: await rightsIn(seen, group) };
}
