/** What Gatehouse needs from a game. Nothing outside this folder knows a game by name. */

import type { Connection, ConnectOptions, ServerOptions } from './contract/connection.ts';
import type { DirectorySpec, GameIdType } from './contract/ids.ts';
import type { ServedLists } from './contract/served-lists.ts';
import type { SlotKind, SlotWording } from './contract/slot-list.ts';

export * from './contract/ban-list.ts';
export * from './contract/connection.ts';
export * from './contract/ids.ts';
export * from './contract/outcome.ts';
export * from './contract/served-lists.ts';
export * from './contract/slot-list.ts';

/** A connection option of a game's own. It becomes an option of `/server add` and `edit`, and a field of the API. */
export interface ConnectionOption {
  /** One lower-case word. Two games that use the same word must share the same object. */
  readonly name: string;
  /** Up to 100 characters. */
  readonly description: string;
  /** Each value with its label. The first is the default. */
  readonly choices?: Readonly<Record<string, string>>;
  /** The first login fills it in, through `Connection.pins`. A new host clears it. */
  readonly pinned?: boolean;
  /** For one with no `choices`: the value as it is stored, or undefined if the text is not one. */
  read?(typed: string): string | undefined;
}

export interface Abilities {
  /** Connections have `bans`. */
  readonly banList: boolean;
  /** `kicked`: player lists have addresses. `listed`: the ban list takes single IPv4 addresses. */
  readonly addressBans: 'kicked' | 'listed' | 'none';
  /** The lists that connections have in `slots`. */
  readonly slots: Partial<Record<SlotKind, SlotWording>>;
  /** Connections have `tell`. */
  readonly tell: boolean;
  /** `chat`: connections report chat, where a player types a code. `shown`: we `tell` the player a code. */
  readonly linkProof: 'chat' | 'shown';
}

export interface Adapter {
  /** What staff type for `game`. In upper case it is the scope of all the game's servers. */
  readonly game: string;
  readonly title: string;
  /** What the game calls its remote console. */
  readonly consoleName: string;
  readonly defaultPort: number;
  /** The ids that its orders take. Its player lists may show others too. */
  readonly idTypes: readonly GameIdType[];
  readonly can: Abilities;
  readonly options?: readonly ConnectionOption[];
  /** For each option that is used only with one choice of another: that choice, and what the option is for. */
  readonly optionNeeds?: Readonly<Record<string, { option: string; choice: string; purpose: string }>>;
  /** Where the options choose another console: its name, and its usual port if it has one. */
  consoleFor?(options: ServerOptions): { name: string; defaultPort?: number } | undefined;
  /** The game shuts an address out for `ms` after this many wrong passwords, however far apart they come. */
  readonly lockOut?: { readonly failures: number; readonly ms: number };
  /** The game refuses a connection that comes sooner than this after the last. */
  readonly reconnectGapMs?: number;
  /** Sentences for staff who add such a server, or who ban or kick someone on one. */
  readonly cautions?: { readonly add?: string; readonly ban?: string; readonly kick?: string };
  readonly directory?: DirectorySpec;
  /** Where present, the server works without a console. */
  readonly servedLists?: ServedLists;
  /** Logs in with one try of the password, or throws a `GameError` that says what is wrong. */
  connect(options: ConnectOptions): Promise<Connection>;
}
