import type { ColumnType, Generated } from 'kysely';
import type { ServerOptions, SlotKind } from '../../../adapters/adapter.ts';
import type { Enforcement } from '../../identifiers/enforced.ts';
import type { GameIdType } from './columns.ts';

export interface ServerTables {
  servers: {
    id: Generated<string>;
    orgId: string;
    name: string;
    game: string;
    /** Null for a server that only fetches its lists. */
    host: string | null;
    port: number | null;
    /** Encrypted. */
    password: string | null;
    /** Its values for the game's own connection options. Written as the text that `json()` makes. */
    options: ColumnType<ServerOptions, string | undefined, string>;
    /** For a game with a lock-out: a digest of the password that it last took, until it refuses that one. */
    acceptedPassword: string | null;
    /** An instance admin named the host, so it may be a private one. */
    privateHostAllowed: Generated<boolean>;
    labels: Generated<string[]>;
    /** The IP address and port at which its console last let us in. */
    consoleAddress: string | null;
    /** A random word that its worker shows in the game's log, for a second connection to that game to see. */
    consoleToken: string | null;
    /** When its host or port was last edited. */
    repointedAt: Date | null;
    /** The server, of any org, that was found to be the same game server and had it first. */
    twinOf: string | null;
    /** Its name, its game and its labels, upper-cased. */
    scopes: string[];
    /** The kinds of identifier by which it can keep a player out. */
    enforces: Enforcement[];
    listToken: string;
    whitelistMode: Generated<'off' | SlotKind>;
    revision: number;
    /** Bans numbered above this may lack a matching entry here, which the worker will make. Null: none do. */
    queueAfter: number | null;
    /** Staff ask for a check by raising the first; the worker answers by raising the second to match. */
    checkRevision: number;
    checkedRevision: Generated<number>;
    /** What the game says of itself. */
    description: string | null;
    /** What its connection found that staff should know. */
    warnings: Generated<string[]>;
    connectedAt: Date | null;
    failingSince: Date | null;
    lastError: string | null;
    /** What the log channel was last told is wrong, until it is told of the recovery. */
    alerted: 'unreachable' | 'refusing' | null;
    playerCount: number | null;
    /** The org's revision that the game's own whitelist was last seen to match. */
    slotsRevision: Generated<number>;
    slotsWarning: string | null;
    bansFetchedAt: Date | null;
    bansFetchedRevision: Generated<number>;
    adminsFetchedAt: Date | null;
    adminsFetchedRevision: Generated<number>;
    fetchWarned: Generated<boolean>;
    createdAt: Date;
  };
  /** The passwords that a game with a lock-out has refused. They belong to a console's address, not to any org. */
  refusedLogins: {
    consoleDigest: string;
    passwordDigest: string;
    /** Zero for one that was held back, until staff type it again. */
    refusals: number;
    lastAt: Date;
    /** A hash of the sealed password, which differs each time that it is typed. Null if the game has since taken it. */
    typedAs: string | null;
  };
  /** The entries that we made in a game's own whitelist or reserved list. No other is ours to touch. */
  slotEntries: { serverId: string; kind: SlotKind; type: GameIdType; value: string; level: number | null };
  /** A game's own admins, leaving out our reserved slots. */
  adminEntries: {
    serverId: string;
    type: GameIdType;
    value: string;
    level: number;
    /** `at_risk`: bans were sent, and we have not heard whom they hit. `displaced`: a ban of ours deleted it. */
    state: 'listed' | 'at_risk' | 'displaced';
  };
  /** What we knew of a game server that was removed or re-pointed, kept for the day that it is added again. */
  leftBehind: {
    id: Generated<number>;
    orgId: string;
    serverId: string;
    serverName: string;
    game: string;
    host: string;
    port: number;
    consoleAddress: string | null;
    /** The console itself, a server-only ban, the lifting of one, a displaced admin entry, or a slot of ours. */
    kind: 'console' | 'ban' | 'unban' | 'admin' | SlotKind;
    type: GameIdType | null;
    value: string | null;
    level: number | null;
    playerName: string | null;
    reason: string | null;
    expiresAt: Date | null;
    untilText: string | null;
  };
}
