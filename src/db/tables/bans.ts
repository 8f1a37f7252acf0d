import type { Generated } from 'kysely';
import type { Enforcement } from '../../identifiers/enforced.ts';
import type { GameIdType, IdentifierType } from './columns.ts';

export type BanStatus = 'active' | 'expired' | 'lifted';
export type SyncStatus = 'pending' | 'synced' | 'failed';
export type AppealStatus = 'pending' | 'approved' | 'reduced' | 'rejected' | 'closed';

export interface BanTables {
  orgBans: {
    id: Generated<string>;
    orgId: string;
    /** Counts up from 1 in each org. */
    number: number;
    identifierType: IdentifierType;
    identifierValue: string;
    reason: string;
    note: string | null;
    evidence: Generated<string[]>;
    scope: string | null;
    /** Narrows the scope to these servers. */
    serverIds: string[] | null;
    shadow: Generated<boolean>;
    /** The kinds of identifier by which a server could enforce it. None for a shadow ban. */
    enforcedAs: Enforcement[];
    /** `theirs`: the guild ban was there before, so it is not ours to lift. On an ended ban, `failed` is of the lifting. */
    guildBan: 'pending' | 'ours' | 'theirs' | 'failed' | 'lifted' | null;
    /** How telling the player went. Null when there is nobody to tell. */
    dm: 'pending' | 'sent' | 'closed' | null;
    bannedAt: Date;
    expiresAt: Date | null;
    createdById: string | null;
    status: Generated<BanStatus>;
    liftedAt: Date | null;
    liftedById: string | null;
    liftReason: string | null;
    /** It was lifted only to make way for another, or an import says that it counts on no ladder. */
    replaced: Generated<boolean>;
    /** Staff say that it should never have been made, so it counts on no ladder. */
    mistake: Generated<boolean>;
    /** With its name, outlives the feed. */
    feedId: string | null;
    feedName: string | null;
    importId: string | null;
    revision: number;
  };
  /** Every game id that a ban has covered. One that staff took off stays, so that it is not covered again. */
  banIdentifiers: {
    banId: string;
    type: GameIdType;
    value: string;
    removed: Generated<boolean>;
    /** The ban is on a member, and reaches this id only through their claim. */
    claimed: Generated<boolean>;
  };
  banEntries: {
    id: Generated<number>;
    serverId: string;
    /** Null for a server-only ban, which fills the columns from `identifierType` on. */
    orgBanId: string | null;
    /** `announced` is a server-only ban in a list that we can neither read nor edit. It asks for nothing. */
    action: 'ban' | 'unban' | 'announced';
    syncStatus: Generated<SyncStatus>;
    syncedAt: Date | null;
    lastSyncError: string | null;
    lastSyncJobId: string | null;
    attempts: Generated<number>;
    /** Set only when the game refused this entry. One that waits for a connection is always due. */
    nextTryAt: Date | null;
    /** Goes ahead of a backlog. */
    urgent: Generated<boolean>;
    /** A result counts only if this is unchanged since the work began. */
    revision: number;
    /** As `type:value`. */
    storedIds: Generated<string[]>;
    identifierType: IdentifierType | null;
    identifierValue: string | null;
    playerName: string | null;
    reason: string | null;
    expiresAt: Date | null;
    untilText: string | null;
  };
  appeals: {
    id: Generated<string>;
    orgId: string;
    banId: string;
    /** Who appealed: a member in Discord, or else a player who signed in with Steam. */
    discordId: string | null;
    steamId: string | null;
    text: string;
    status: Generated<AppealStatus>;
    createdAt: Date;
    decidedAt: Date | null;
    decidedById: string | null;
    decisionReason: string | null;
  };
  templates: { id: Generated<string>; orgId: string; reason: string; ladder: string[] };
  feeds: {
    id: Generated<string>;
    orgId: string;
    name: string;
    url: string;
    privateHostAllowed: Generated<boolean>;
    mode: 'alert' | 'enforce';
    /** Who chose it. One that is enforced is followed only while they are a manager. */
    givenBy: string | null;
    scope: string | null;
    fetchedAt: Date | null;
    nextFetchAt: Date;
    /** Digests of the unreadable lines that its last trusted copy had. */
    knownFaults: Generated<string[]>;
    lastError: string | null;
    createdAt: Date;
  };
  feedEntries: { feedId: string; type: GameIdType; value: string; reason: string; expiresAt: Date | null };
  feedExemptions: { orgId: string; type: GameIdType; value: string };
}
