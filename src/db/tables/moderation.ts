import type { Generated } from 'kysely';
import type { IdentifierType } from './columns.ts';

export const SANCTION_KINDS = ['warn', 'kick'] as const;
export type SanctionKind = (typeof SANCTION_KINDS)[number];

export const ORDER_STATES = [
  'waiting',
  /** A worker has taken it, so nobody will send it again. */
  'sending',
  'done',
  /** The player was not on the server. */
  'absent',
  /** The game refused it. */
  'failed',
  /** It was sent, but the game did not show that it worked. */
  'unconfirmed',
  /** It was never sent, since the console was down or did not answer in time. */
  'unreachable',
  'no_console',
  /** The game has no private messages. */
  'unsupported',
] as const;
export type OrderState = (typeof ORDER_STATES)[number];

export interface ModerationTables {
  /** A kick or a warning. */
  sanctions: {
    id: Generated<string>;
    orgId: string;
    kind: SanctionKind;
    /** A Discord id or a game id. */
    identifierType: IdentifierType;
    identifierValue: string;
    reason: string;
    /** A template's ladder chose it in place of a ban. */
    byLadder: boolean;
    /** How a warning's DM went. Null when there is nobody to tell. */
    dm: 'pending' | 'sent' | 'closed' | null;
    createdById: string | null;
    createdAt: Date;
  };
  /** What one server is asked to do about a kick or a warning. */
  sanctionOrders: {
    id: Generated<number>;
    sanctionId: string;
    serverId: string | null;
    /** With `game`, outlives the server. */
    serverName: string;
    game: string;
    /** The ids to look for, as `type:value`. Emptied once a worker takes the order, or it is closed. */
    idKeys: string[];
    state: OrderState;
    error: string | null;
    /** It is never sent after this. */
    deadline: Date;
  };
  watches: {
    id: Generated<string>;
    orgId: string;
    /** A Discord id or a game id. */
    identifierType: IdentifierType;
    identifierValue: string;
    note: string | null;
    expiresAt: Date | null;
    createdById: string | null;
    createdAt: Date;
  };
  /** The names that an account had before its present one. */
  formerNames: {
    accountId: string;
    orgId: string;
    name: string;
    /** Null for a name from a file, or from before such times were kept. */
    firstSeenAt: Date | null;
    lastSeenAt: Date;
  };
}
