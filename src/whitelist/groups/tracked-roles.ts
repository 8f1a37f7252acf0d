import { sql } from 'kysely';
import { system } from '../../access/actor.ts';
import { change } from '../../access/change.ts';
import { postLog } from '../../access/outbox/post.ts';
import type { App } from '../../db/app.ts';
import { SLICE } from '../../db/sql.ts';
import type { Db, Org } from '../../db/tables.ts';
import { bold } from '../../platform/markdown.ts';
import { auditGroup } from './create.ts';
import { groupsOf, roleLinksOf } from './queries.ts';

/** The roles whose holders we keep track of: those that give a group or a staff level. */
export async function trackedRoles(db: Db, org: Org): Promise<Set<string>> {
  const links = await roleLinksOf(db, org.id);
  const staff = await db
    .selectFrom('staff')
    .select('subjectId')
    .where((eb) => eb.and({ orgId: org.id, kind: 'role' }))
    .execute();
  return new Set([
    ...links.map(({ roleId }) => roleId),
    ...staff.map(({ subjectId }) => subjectId),
    ...org.adminRoleIds,
  ]);
}

/** The Discord id of everyone who has a player here, a slice at a time. */
export async function* knownMembers(db: Db, orgId: string): AsyncGenerator<string[]> {
  for (let after: string | undefined = ''; after !== undefined; ) {
    const { rows } = await sql<{ id: string }>`
      select discord_id as id from players where org_id = ${orgId} and discord_id > ${after} order by discord_id limit ${SLICE}
    `.execute(db);
    const ids: string[] = rows.map(({ id }) => id);
    if (ids.length > 0) yield ids;
    after = ids.at(-1);
  }
}

/** Drops the links and staff levels of roles that were deleted in Discord. */
export function forgetRoles(app: App, orgId: string, roleIds: string[]): Promise<void> {
  return change(app, system(orgId), 'manager', async (tx) => {
    const { db } = tx;
    for (const group of await groupsOf(db, orgId)) {
      const links = await db
        .deleteFrom('groupRoles')
        .where('groupId', '=', group.id)
        .where('roleId', 'in', roleIds)
        .returningAll()
        .execute();
      for (const { roleId } of links) {
        await auditGroup(tx, 'group_role_unlinked', group, { roleId, roleDeleted: true });
        await postLog(tx, {
          text: `A role that was linked to ${bold(group.name)} was deleted, so its holders have left the group. \`/group-link\` links another.`,
        });
      }
    }
    const staff = await db
      .deleteFrom('staff')
      .where('orgId', '=', orgId)
      .where('subjectId', 'in', roleIds)
      .returningAll()
      .execute();
    for (const { subjectId, kind, level } of staff) {
      await tx.audit({
        action: 'staff_removed',
        resourceType: 'staff',
        resourceId: subjectId,
        details: { kind, level, roleDeleted: true },
      });
    }
  });
}
