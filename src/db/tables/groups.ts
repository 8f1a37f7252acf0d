import type { Generated } from 'kysely';

export type MembershipSource = 'role' | 'manual' | 'import' | 'seeding';

export interface GroupTables {
  groups: {
    id: Generated<string>;
    orgId: string;
    name: string;
    active: Generated<boolean>;
    note: string | null;
    scope: string | null;
    permissions: Generated<string[]>;
    /** Null is no limit. */
    slots: number | null;
    ownerId: string | null;
    /** The manager on whose word the owner has the group: themselves, if they got it as a manager. */
    ownerGivenBy: string | null;
    /** Its path is often a secret: show only the host. */
    importUrl: string | null;
    importGroup: string | null;
    /** Who chose the remote list. It is followed only while they have the right to. */
    importGivenBy: string | null;
    importPrivateHostAllowed: Generated<boolean>;
    importFetchedAt: Date | null;
    importNextAt: Date | null;
    importError: string | null;
    /** Digests of the unreadable lines that the last trusted copy of the remote list had. */
    importKnownFaults: Generated<string[]>;
    /** The file import that made the group. */
    importId: string | null;
    revision: number;
    createdAt: Date;
  };
  groupRoles: { groupId: string; roleId: string; givenBy: string | null };
  groupModerators: {
    groupId: string;
    discordId: string;
    canMembers: boolean;
    canModerators: boolean;
    canImport: boolean;
    /** Who named them. Their rights last only while that person may name moderators. */
    givenBy: string | null;
  };
  tags: { id: Generated<string>; orgId: string; name: string };
  groupTags: { groupId: string; tagId: string };
  memberships: {
    /** Also the place in the queue for a slot. */
    id: Generated<number>;
    groupId: string;
    playerId: string;
    /**
     * Set when the membership was given to a game id rather than a person. It then grants that account
     * alone and follows it from holder to holder, so that claiming an admin's id gains nothing.
     */
    accountId: string | null;
    source: MembershipSource;
    state: Generated<'seated' | 'waiting' | 'expired'>;
    expiresAt: Date | null;
    /** The member was told that it runs out soon. */
    warned: Generated<boolean>;
    /** For one from a remote list: the groups that it came through, as `src/whitelist/groups/routes.ts` writes them. */
    via: string | null;
    /** The file import that made the membership. */
    importId: string | null;
    createdAt: Date;
  };
  seedingRules: {
    orgId: string;
    groupId: string;
    belowPlayers: number;
    minutesNeeded: number;
    rewardMinutes: number;
  };
}
