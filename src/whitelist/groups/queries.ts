import type { View } from '../../access/change.ts';
import type { App } from '../../db/app.ts';
import { namedOrId } from '../../db/sql.ts';
import type { Db, Group, Org, Row } from '../../db/tables.ts';
import { notFound } from '../../platform/errors.ts';
import { publicAddress } from '../../platform/settings.ts';

export function groupsOf(db: Db, orgId: string): Promise<Group[]> {
  return db.selectFrom('groups').selectAll().where('orgId', '=', orgId).orderBy('name').execute();
}

export async function findGroup({ db, org }: View, name: string): Promise<Group> {
  const group = await db
    .selectFrom('groups')
    .selectAll()
    .where('orgId', '=', org.id)
    .where(namedOrId(name))
    .executeTakeFirst();
  if (!group)
    throw notFound(
      `There is no group called "${name}". /list-groups shows them, and /group create makes one.`,
    );
  return group;
}

export function roleLinksOf(db: Db, orgId: string): Promise<Row<'groupRoles'>[]> {
  return db
    .selectFrom('groupRoles')
    .innerJoin('groups', 'groups.id', 'groupId')
    .select(['groupId', 'roleId', 'givenBy'])
    .where('orgId', '=', orgId)
    .execute();
}

/** A list's address holds the org's name for people to read. Only the UUID is used to find the list. */
export function orgPath(org: Org): string {
  return `/org/${
    org.name
      .toLowerCase()
      .replace(/[^a-z\d]+/g, '-')
      .replace(/^-|-$/g, '') || 'community'
  }`;
}

export function groupListUrl(app: App, org: Org, group: Pick<Group, 'id'>): string {
  return publicAddress(app.settings, `${orgPath(org)}/${group.id}`);
}
