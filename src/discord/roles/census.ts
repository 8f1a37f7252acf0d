import type { RawMember } from './list-members.ts';

const NONE: readonly string[] = [];

/** What one listing of a guild's members shows about a few roles. */
export class Census {
  /** Every member that was listed, with those of the roles that they hold. */
  readonly members = new Map<string, readonly string[]>();
  /** Members whose roles have changed since the listing began, or are about to. It is out of date for them. */
  readonly newer = new Set<string>();
  /** Only a complete listing shows that someone is not in the guild. */
  complete = false;
  readonly roleIds: readonly string[];

  constructor(roleIds: readonly string[]) {
    this.roleIds = roleIds;
  }

  add({ user, roles }: RawMember): void {
    const held = this.roleIds.filter((id) => roles.includes(id));
    this.members.set(user.id, held.length > 0 ? held : NONE);
  }
}
