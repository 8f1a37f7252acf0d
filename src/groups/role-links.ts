import { sql } from 'kysely';
import type { Actor } from '../access/actor.ts';
import { change, view } from '../access/change.ts';
import type { App } from '../core/app.ts';
import { conflict, notFound, requireConfirmation } from '../core/errors.ts';
import { listOf } from '../core/text.ts';
import type { Group } from '../db/tables.ts';
import { touchPlayers } from '../players/touch.ts';
import { auditGroup } from './create.ts';
import { findGroup, groupListUrl, groupsOf, roleLinksOf } from './queries.ts';
import { reseatLimited } from './seats.ts';

export interface RoleLinkInput {
  roleId: string;
  group: string;
  confirmed?: boolean;
}

/** The role's holders join once Discord has listed them. `alsoIn` is the other groups that the role gives. */
export function linkRole(
  app: App,
  actor: Actor,
  input: RoleLinkInput,
): Promise<{ group: Group; alsoIn: Group[] }> {
  return change(app, actor, 'manager', async (tx) => {
    const { db, org } = tx;
    const { roleId } = input;
    const group = await findGroup(tx, input.group);
    const linked = (await roleLinksOf(db, org.id))
      .filter((link) => link.roleId === roleId)
      .map(({ groupId }) => groupId);
    if (linked.includes(group.id))
      throw conflict(`That role is linked to "${group.name}" already. Nothing was changed.`);
    const powers = group.permissions.filter((permission) => permission !== 'reserve');
    if (roleId === org.guildId && powers.length > 0) {
      requireConfirmation(
        input.confirmed,
        `Anyone who joins this Discord and links an id would get ${listOf(powers, 21)} in game.`,
      );
    }
    await db.insertInto('groupRoles').values({ groupId: group.id, roleId }).execute();
    await auditGroup(tx, 'group_role_linked', group, { roleId });
    tx.signal('roles');
    return { group, alsoIn: (await groupsOf(db, org.id)).filter(({ id }) => linked.includes(id)) };
  });
}

/** `left` counts those who were in the group by this role and no other. */
export function unlinkRole(
  app: App,
  actor: Actor,
  input: RoleLinkInput,
): Promise<{ group: Group; left: number }> {
  return change(app, actor, 'manager', async (tx) => {
    const { db } = tx;
    const { roleId } = input;
    const group = await findGroup(tx, input.group);
    const link = await db
      .deleteFrom('groupRoles')
      .where((eb) => eb.and({ groupId: group.id, roleId }))
      .returningAll()
      .executeTakeFirst();
    if (!link) throw notFound(`That role is not linked to "${group.name}". /list-groups shows the links.`);
    const left = await db
      .deleteFrom('memberships')
      .where((eb) => eb.and({ groupId: group.id, source: 'role' }))
      .where(sql<boolean>`not (select role_ids from players where id = player_id)
        && array(select role_id from group_roles where group_id = ${group.id})`)
      .returning('playerId')
      .execute();
    await touchPlayers(
      tx,
      left.map(({ playerId }) => playerId),
    );
    await reseatLimited(tx, [group.id]);
    await auditGroup(tx, 'group_role_unlinked', group, { roleId, left: left.length });
    tx.signal('roles');
    return { group, left: left.length };
  });
}

export interface GroupSummary extends Group {
  roleIds: string[];
  members: number;
  waiting: number;
  listUrl: string;
}

export async function listGroups(app: App, actor: Actor): Promise<GroupSummary[]> {
  const { db, org } = await view(app, actor, 'viewer');
  const links = await roleLinksOf(db, org.id);
  const count = (state: string) =>
    sql<number>`(select count(distinct player_id)::int from memberships where group_id = groups.id and state = ${state})`;
  const groups = await db
    .selectFrom('groups')
    .selectAll()
    .select([count('seated').as('members'), count('waiting').as('waiting')])
    .where('orgId', '=', org.id)
    .orderBy('name')
    .execute();
  return groups.map((group) => ({
    ...group,
    roleIds: links.filter(({ groupId }) => groupId === group.id).map(({ roleId }) => roleId),
    listUrl: groupListUrl(app, org, group),
  }));
}
