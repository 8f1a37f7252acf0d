import { sql } from 'kysely';
import type { Actor } from '../../access/actor.ts';
import { change, view } from '../../access/change.ts';
import type { App } from '../../db/app.ts';
import { readState } from '../../db/state.ts';
import type { Group } from '../../db/tables.ts';
import { requireNoAutoRole } from '../../orgs/auto-roles/guards.ts';
import { conflict, notFound } from '../../platform/errors.ts';
import { touchPlayers } from '../../players/touch.ts';
import { auditGroup } from './create.ts';
import { confirmOpening, powersIn } from './openings.ts';
import { findGroup, groupsOf, roleLinksOf } from './queries.ts';
import { reseatLimited } from './seats.ts';
import { type GroupSummary, summarise } from './summary.ts';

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
): Promise<{ group: Group; alsoIn: Group[]; followsRoles: boolean }> {
  return change(app, actor, 'manager', async (tx) => {
    const { db, org } = tx;
    const { roleId } = input;
    const group = await findGroup(tx, input.group);
    const linked = (await roleLinksOf(db, org.id))
      .filter((link) => link.roleId === roleId)
      .map(({ groupId }) => groupId);
    if (linked.includes(group.id))
      throw conflict(`That role is linked to "${group.name}" already. Nothing was changed.`);
    if (powersIn(group.permissions).length > 0) await requireNoAutoRole(tx, [roleId], 'in-game admin rights');
    if (roleId === org.guildId) confirmOpening(group, 'everyone', input.confirmed);
    await db.insertInto('groupRoles').values({ groupId: group.id, roleId, givenBy: actor.id }).execute();
    await auditGroup(tx, 'group_role_linked', group, { roleId });
    tx.signal('roles');
    const alsoIn = (await groupsOf(db, org.id)).filter(({ id }) => linked.includes(id));
    return { group, alsoIn, followsRoles: !(await readState(db, 'membersIntentOff')) };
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

export async function listGroups(app: App, actor: Actor): Promise<GroupSummary[]> {
  const seen = await view(app, actor, 'viewer');
  const groups = await groupsOf(seen.db, seen.org.id);
  return Promise.all(groups.map((group) => summarise(app, seen, group)));
}

export type { GroupSummary };
