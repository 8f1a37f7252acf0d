import type { REST } from '@discordjs/rest';
import { type APIGuildMember, Routes } from 'discord.js';
import type { MemberRoles } from '../../whitelist/groups/role-members.ts';

export type RawMember = Pick<APIGuildMember, 'user' | 'roles'>;

export interface Listing {
  /** Only those who hold a role that matters. */
  members: Map<string, MemberRoles>;
  /** Why it is incomplete, if it is. */
  error?: unknown;
}

/** Discord leaves @everyone, whose id is the guild's, out of a member's roles. */
export function rolesOf(
  guildId: string,
  { user, roles }: RawMember,
  tracked: ReadonlySet<string>,
): MemberRoles {
  const roleIds = user.bot ? [] : [guildId, ...roles].filter((id) => tracked.has(id));
  return { id: user.id, username: user.username, roleIds };
}

/** Pages through REST: the gateway's listing can end early with no error, and holds every member in memory. */
export async function listMembers(
  rest: REST,
  guildId: string,
  tracked: ReadonlySet<string>,
  signal: AbortSignal,
): Promise<Listing> {
  const members = new Map<string, MemberRoles>();
  // Most members hold one of a few sets of roles, and then share its array.
  const roleSets = new Map<string, string[]>();
  try {
    for (let after = 0n; ; ) {
      signal.throwIfAborted();
      const query = new URLSearchParams({ limit: '1000', after: String(after) });
      const page = (await rest.get(Routes.guildMembers(guildId), { query })) as RawMember[];
      const last = page.reduce((most, { user }) => (BigInt(user.id) > most ? BigInt(user.id) : most), after);
      if (last === 0n) throw new Error('Discord listed no members, not even the bot.');
      // Only a page with nothing new proves the end. A short one does not.
      if (last === after) return { members };
      for (const raw of page) {
        const member = rolesOf(guildId, raw, tracked);
        if (member.roleIds.length === 0) continue;
        const roleSet = member.roleIds.join();
        member.roleIds = roleSets.get(roleSet) ?? member.roleIds;
        roleSets.set(roleSet, member.roleIds);
        members.set(member.id, member);
      }
      after = last;
    }
  } catch (error) {
    return { members, error };
  }
}
