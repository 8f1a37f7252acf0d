import type { MemberActor, WebActor } from '../../access/actor.ts';
import { view } from '../../access/change.ts';
import { atLeast, type Level } from '../../access/levels.ts';
import type { App } from '../../db/app.ts';
import { readState } from '../../db/state.ts';
import type { Org, Row } from '../../db/tables.ts';
import { suggestGroups } from '../../whitelist/groups/suggest.ts';

export type Session = Row<'webSessions'>;

export interface Standing {
  org: Org;
  level: Level;
}

/** Undefined for someone who has nothing to do in the dashboard: they are not staff, and run no group. */
export async function standingOf(app: App, actor: MemberActor | WebActor): Promise<Standing | undefined> {
  const { org, level } = await view(app, actor, 'member');
  const admitted = atLeast(level, 'viewer') || (await suggestGroups(app, actor, { run: true })).length > 0;
  return admitted ? { org, level } : undefined;
}

export async function actorOfSession(app: App, { orgId, discordId, username }: Session): Promise<WebActor> {
  const admins = (await readState(app.db, 'admins')) ?? [];
  return { source: 'web', orgId, id: discordId, username, instanceAdmin: admins.includes(discordId) };
}
