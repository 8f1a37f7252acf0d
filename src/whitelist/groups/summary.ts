import type { Actor } from '../../access/actor.ts';
import { type View, view } from '../../access/change.ts';
import type { App } from '../../db/app.ts';
import type { Group } from '../../db/tables.ts';
import { type Headcount, keptHeadcount } from './headcount.ts';
import { type Opening, openingsOf } from './openings.ts';
import { groupListUrl, roleLinksOf } from './queries.ts';
import { groupFor } from './rights.ts';
import { givenRights, type ModeratorRight, runnersOf } from './runners.ts';

/** It has the remote list's host, and never the rest of its address. */
export interface GroupSummary extends Omit<Group, 'importUrl'>, Headcount {
  importHost: string | null;
  roleIds: string[];
  tags: { id: string; name: string }[];
  listUrl: string;
}

export interface GroupDetail extends GroupSummary {
  moderators: { discordId: string; rights: ModeratorRight[] }[];
  /** Those of its owner and moderators whose rights are suspended or have lapsed. */
  powerless: string[];
  openings: Opening[];
}

export async function summarise(app: App, seen: View, group: Group): Promise<GroupSummary> {
  const { db, org } = seen;
  const { importUrl, ...shown } = group;
  const links = await roleLinksOf(db, org.id);
  return {
    ...shown,
    ...(await keptHeadcount(seen, group.id)),
    importHost: importUrl && new URL(importUrl).host,
    roleIds: links.filter(({ groupId }) => groupId === group.id).map(({ roleId }) => roleId),
    tags: await db
      .selectFrom('tags')
      .innerJoin('groupTags', 'tagId', 'id')
      .select(['id', 'name'])
      .where('groupId', '=', group.id)
      .orderBy('name')
      .execute(),
    listUrl: groupListUrl(app, org, group),
  };
}

export async function showGroup(app: App, actor: Actor, input: { group: string }): Promise<GroupDetail> {
  const seen = await view(app, actor, 'member');
  const group = await groupFor(seen, input.group, 'see');
  const { moderators, rightsOf } = await runnersOf(seen, group);
  return {
    ...(await summarise(app, seen, group)),
    moderators: moderators.map((row) => ({ discordId: row.discordId, rights: givenRights(row) })),
    powerless: [group.ownerId ?? [], moderators.map(({ discordId }) => discordId)]
      .flat()
      .filter((id) => rightsOf(id).length === 0),
    openings: await openingsOf(seen, group),
  };
}
