import { type APIOverwrite, type APIRole, PermissionFlagsBits, PermissionsBitField } from 'discord.js';

interface Holder {
  guildId: string;
  userId: string;
  roleIds: readonly string[];
}

/** What a member may do in a channel, in Discord's order: roles, then @everyone's, the roles' and their own overwrites. */
export function permissionsIn(
  overwrites: readonly APIOverwrite[],
  roles: readonly Pick<APIRole, 'id' | 'permissions'>[],
  { guildId, userId, roleIds }: Holder,
): bigint {
  const union = (values: string[]): bigint => values.reduce((all, value) => all | BigInt(value), 0n);
  const held = roles.filter(({ id }) => id === guildId || roleIds.includes(id));
  let permissions = union(held.map((role) => role.permissions));
  if (permissions & PermissionFlagsBits.Administrator) return PermissionsBitField.All;
  for (const ids of [[guildId], roleIds, [userId]]) {
    const applying = overwrites.filter(({ id }) => ids.includes(id));
    permissions &= ~union(applying.map(({ deny }) => deny));
    permissions |= union(applying.map(({ allow }) => allow));
  }
  return permissions;
}
