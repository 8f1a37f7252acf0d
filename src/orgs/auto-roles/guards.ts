import { sql } from 'kysely';
import type { View } from '../../access/change.ts';
import type { Org } from '../../db/tables.ts';
import { conflict, invalid } from '../../platform/errors.ts';

// An auto role is one that Gatehouse gives and takes by itself. Anyone can get one, with `/link` or by being
// banned, so it must never carry power.

/** Each auto role's column in `orgs`, by its option of `/setup`. */
export const AUTO_ROLES = { 'linked-role': 'linkedRoleId', 'banned-role': 'bannedRoleId' } as const;
export type AutoRole = keyof typeof AUTO_ROLES;

/** The auto roles that are set. */
export function autoRolesOf(org: Org): { option: AutoRole; roleId: string }[] {
  return (['linked-role', 'banned-role'] as const).flatMap((option) => {
    const roleId = org[AUTO_ROLES[option]];
    return roleId ? [{ option, roleId }] : [];
  });
}

/** Why, going by Discord's settings alone, it cannot be an auto role. It completes "That role …". */
export function faultInDiscord(org: Org, roleId: string): string | undefined {
  if (roleId === org.guildId) return 'is @everyone, which cannot be given or taken';
  if (!org.guildRoleIds.includes(roleId)) return 'does not exist in this Discord';
  if (org.managedRoleIds.includes(roleId))
    return 'is managed by Discord or by an integration, so no bot can give it';
  if (org.moderatingRoleIds.includes(roleId))
    return 'has moderation rights in Discord, for the whole server or in a channel';
  return undefined;
}

async function faultInGatehouse({ db, org }: View, roleId: string): Promise<string | undefined> {
  const staff = await db
    .selectFrom('staff')
    .select('level')
    .where((eb) => eb.and({ orgId: org.id, subjectId: roleId }))
    .executeTakeFirst();
  if (staff) return `gives the ${staff.level} level`;
  const group = await db
    .selectFrom('groupRoles')
    .innerJoin('groups', 'groups.id', 'groupId')
    .select('name')
    .where((eb) => eb.and({ orgId: org.id, roleId }))
    .where(sql<boolean>`not permissions <@ array['reserve']`)
    .executeTakeFirst();
  return group && `gives in-game admin rights through the group "${group.name}"`;
}

/** Call with the org as it is about to be saved. */
export async function requireHarmlessAutoRoles(seen: View): Promise<void> {
  const { org } = seen;
  if (org.linkedRoleId && org.linkedRoleId === org.bannedRoleId)
    throw invalid('banned-role', 'One role cannot mark both linked and banned members. Choose two roles.');
  for (const { option, roleId } of autoRolesOf(org)) {
    const fault = faultInDiscord(org, roleId) ?? (await faultInGatehouse(seen, roleId));
    if (!fault) continue;
    throw invalid(
      option,
      `Nothing was changed, because that role ${fault}. Any member can come to hold the ${option}, so choose an ordinary role with no power. /setup clear-role turns it off.`,
    );
  }
}

/** The auto roles, and former ones that are still being taken from their holders. */
export async function rolesInUse({ db, org }: Pick<View, 'db' | 'org'>): Promise<string[]> {
  const current = autoRolesOf(org).map(({ roleId }) => roleId);
  const { rows } = await sql<{ roleId: string }>`
    select role_id from auto_role_holders where org_id = ${org.id}
    union select delivery->>'roleId' from outbox where org_id = ${org.id} and delivery->>'kind' = 'role'
  `.execute(db);
  return [...new Set([...current, ...rows.map(({ roleId }) => roleId)])];
}

/** Call before these roles come to give `power`, such as "a staff level". */
export async function requireNoAutoRole(
  seen: View,
  roleIds: readonly string[],
  power: string,
): Promise<void> {
  const roleId = (await rolesInUse(seen)).find((id) => roleIds.includes(id));
  if (!roleId) return;
  const option = autoRolesOf(seen.org).find((role) => role.roleId === roleId)?.option;
  throw conflict(
    option
      ? `That would give ${power} to the ${option}, which any member can come to hold. Use another role, or change the ${option} with /setup.`
      : `That would give ${power} to a role that Gatehouse gave out, and is still taking from its holders. Try again once it has; /setup shows what holds that up.`,
  );
}
