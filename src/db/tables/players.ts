import type { Generated } from 'kysely';
import type { GameIdType } from './columns.ts';

export interface PlayerTables {
  /** A person. One with no Discord id stands for a game account that no member owns, though one may claim it. */
  players: {
    id: Generated<string>;
    orgId: string;
    /** Counts up, to list them by. */
    serial: Generated<number>;
    discordId: string | null;
    username: string | null;
    /** Only the roles that matter to us: linked to a group, named as staff, or Administrator. */
    roleIds: Generated<string[]>;
    /** When they last went from holding a staff role to holding none, as by being banned in Discord. */
    lostStaffRoleAt: Date | null;
    note: string | null;
    linkPinged: Generated<boolean>;
    seedingSeconds: Generated<number>;
    /** When their place on any whitelist last may have changed. */
    revision: Generated<number>;
    /** When they last gained or lost a game account. */
    linkRevision: Generated<number>;
    /** When staff were last told that this watched player had joined. */
    watchAlertedAt: Date | null;
    createdAt: Date;
  };
  /** A game account: ids that were seen together on a server, which are linked and unlinked together. */
  accounts: {
    id: Generated<string>;
    orgId: string;
    /** Counts up. */
    serial: Generated<number>;
    /** A member's player only if they proved the account, or staff linked it. */
    playerId: string;
    /** The player of the member who typed its id in. The account gets their perks, and they get nothing of its. */
    claimantId: string | null;
    /** When its owner or claimant linked it. */
    linkedAt: Date | null;
    verified: Generated<boolean>;
    name: string | null;
    /** When it was first seen under this name, where that is known. */
    namedAt: Date | null;
    note: string | null;
    lastSeenAt: Date | null;
    lastServerId: string | null;
    online: Generated<boolean>;
    /** Wrong link codes typed in chat. The count starts again at `wrongCodesUntil`. */
    wrongCodes: Generated<number>;
    wrongCodesUntil: Date | null;
  };
  identifiers: { orgId: string; type: GameIdType; value: string; accountId: string };
  addresses: { accountId: string; address: string; lastSeenAt: Date };
  /** A sign-in link or a code that a member asked for and has not used. */
  linkChallenges: {
    secretHash: string;
    orgId: string;
    kind: 'steam' | 'chat' | 'shown';
    /** For a code that the game shows: to whose player, when it did, and how often the member has typed it wrong. */
    accountId: string | null;
    shownAt: Date | null;
    wrongCodes: Generated<number>;
    discordId: string;
    username: string;
    expiresAt: Date;
  };
  /** Bans that still need a forgotten person's ids. With `onlyValues` the ban is another's, and loses only those. */
  bansToScrub: { id: Generated<number>; orgId: string; banId: string; onlyValues: string[] | null };
}
