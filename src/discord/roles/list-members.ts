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

/** Where the page after this one starts. */
export function highestId(page: readonly { user: { id: string } }[], after: bigint): bigint {
  return page.reduce((most, { user }) => (BigInt(user.id) > most ? BigInt(user.id) : most), after);
}

/** Pages through REST: the gateway's listing can end early with no error, and holds every member in memory. */
export async function listMembers(
  rest: REST,
  guildId: string,
  tracked: ReadonlySet<string>,
  signal: AbortSignal,
  onMember?: (member: RawMember) => void,
): Promise<Listing> {
  const members = new Map<string, MemberRoles>();
  // Most members hold one of a few sets of roles, and then share its array.
  const roleSets = new Map<string, string[]>();
  try {
    for (let after = 0n; ; ) {
      signal.throwIfAborted();
      const query = new URLSearchParams({ limit: '1000', after: String(after) });
      const page = (await rest.get(Routes.guildMembers(guildId), { query })) as RawMember[];
      const last = highestId(page, after);
      if (last === 0n) throw new Error('Discord listed no members, not even the bot.');
      // Only a page with nothing new proves the end. A short one does not.
      if (last === after) return { members };
      for (const raw of page) {
        onMember?.(raw);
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
