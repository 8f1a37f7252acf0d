import { sql } from 'kysely';
import type { Actor } from '../../access/actor.ts';
import { view } from '../../access/change.ts';
import { atLeast } from '../../access/levels.ts';
import type { App } from '../../db/app.ts';
import { rightsIn } from './rights.ts';

/** The names of the groups that the caller may see: all for staff, and for others those that they help to run. */
export async function suggestGroups(app: App, actor: Actor, only: { run?: boolean } = {}): Promise<string[]> {
  const seen = await view(app, actor, 'member');
  const { db, org, level } = seen;
  const onlyRun = only.run || !atLeast(level, 'viewer');
  const runs = sql<boolean>`(owner_id = ${actor.id}
    or exists (select from group_moderators where group_id = groups.id and discord_id = ${actor.id}))`;
  const groups = await db
    .selectFrom('groups')
    .selectAll()
    .where('orgId', '=', org.id)
    .$if(onlyRun, (query) => query.where(runs))
    .orderBy('name')
    .execute();
  const names: string[] = [];
  for (const group of groups) {
    if (!onlyRun || (await rightsIn(seen, group)).some((right) => right !== 'see')) names.push(group.name);
  }
  return names;
}
