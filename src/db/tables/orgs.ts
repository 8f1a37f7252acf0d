import type { Generated } from 'kysely';
import type { Json } from './columns.ts';

export type StaffLevel = 'viewer' | 'moderator' | 'manager';
export type Source = 'discord' | 'web' | 'rest' | 'system';

export interface OrgTables {
  /** Facts about the whole installation, by name. */
  instanceState: { key: string; value: Json<unknown> };
  orgs: {
    id: Generated<string>;
    guildId: string;
    name: string;
    ownerId: string;
    guildOwnerId: string;
    /** The guild's roles that have Discord's Administrator permission. */
    adminRoleIds: Generated<string[]>;
    /** Every role of the guild, @everyone too. */
    guildRoleIds: Generated<string[]>;
    /** Those that belong to a bot, a subscription or the like, which only Discord gives. */
    managedRoleIds: Generated<string[]>;
    /** Those with a moderation permission, for the whole guild or in any channel. */
    moderatingRoleIds: Generated<string[]>;
    textChannelIds: Generated<string[]>;
    linkedRoleId: string | null;
    bannedRoleId: string | null;
    discordBans: Generated<'ask' | 'mirror' | 'off'>;
    /** Whether the guild's bans have been listed once. Those in the first listing are old, and start nothing. */
    discordBansListed: Generated<boolean>;
    active: Generated<boolean>;
    logChannelId: string | null;
    linkChannelId: string | null;
    requireVerified: Generated<boolean>;
    appealWaitDays: Generated<number>;
    addressDays: Generated<number>;
    /** Tell staff when an account joins from a banned player's address. */
    evasionHints: Generated<boolean>;
    /** Whether anyone may read its ban list on the web. */
    publicBans: Generated<boolean>;
    feedToken: string | null;
    /** Counts the org's changes. Other rows note the revision that last changed them. */
    revision: Generated<number>;
    createdAt: Date;
  };
  /** Who holds the linked or the banned role, or has it on its way. With `absent`, they would if they were in the guild. */
  autoRoleHolders: { orgId: string; roleId: string; discordId: string; absent: Generated<boolean> };
  /** Discord refused to give or take the role, so nothing more is asked until `retryAt`. */
  autoRoleProblems: { orgId: string; roleId: string; problem: string; retryAt: Date };
  /** A ban made in Discord itself that has been dealt with. `banId` is the ban that mirrors it. */
  seenDiscordBans: { orgId: string; userHash: string; banId: string | null };
  staff: { orgId: string; kind: 'role' | 'user'; subjectId: string; level: StaffLevel };
  apiKeys: {
    id: Generated<string>;
    orgId: string;
    name: string;
    level: StaffLevel;
    hash: string;
    createdById: string;
    createdAt: Date;
    lastUsedAt: Date | null;
    revokedAt: Date | null;
    /** It was revoked because its maker stopped being staff, which its caller is told. */
    lapsed: Generated<boolean>;
  };
  /** A game id that a member had linked. With `suspends`, they had proved it, and unlinked it while it was banned. */
  formerLinks: { playerId: string; orgId: string; type: string; value: string; suspends: Generated<boolean> };
  audit: {
    id: Generated<number>;
    orgId: string;
    actorId: string | null;
    apiKeyId: string | null;
    source: Source;
    address: string | null;
    action: string;
    resourceType: string;
    resourceId: string;
    /** The identifier values of the people whom the row is about. */
    subjects: Generated<string[]>;
    details: Json<Record<string, unknown>>;
    createdAt: Date;
  };
  outbox: {
    id: Generated<number>;
    orgId: string;
    /** Deliveries in one lane of an org go out in order. */
    lane: string;
    delivery: Json<unknown>;
    nonce: Generated<string>;
    attempts: Generated<number>;
    lastError: string | null;
    nextTryAt: Date;
    createdAt: Date;
  };
  /** A command kept for a button to run again, so that the button outlives the process. */
  drafts: { id: Generated<string>; orgId: string; userId: string; call: Json<unknown>; expiresAt: Date };
  imports: {
    id: Generated<string>;
    orgId: string;
    fileName: string;
    status: 'preview' | 'done' | 'undone';
    /** Kept from the preview until the import is confirmed. */
    file: Uint8Array | null;
    options: Json<unknown>;
    summary: Json<unknown>;
    /** The number of its first ban whose player has yet to be given the name in the file. */
    namesFrom: number | null;
    createdById: string | null;
    createdAt: Date;
  };
}
