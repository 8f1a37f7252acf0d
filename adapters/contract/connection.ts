import type { GameBanList } from './ban-list.ts';
import type { GameId, NameDirectory, OnlinePlayer, SeenNames } from './ids.ts';
import type { GameError, Outcome } from './outcome.ts';
import type { SlotKind, SlotList } from './slot-list.ts';

export type GameEvent =
  | { kind: 'chat'; player: OnlinePlayer; text: string }
  | { kind: 'joined'; player: OnlinePlayer }
  /** An admin banned someone in the game, which gives no reason or length. */
  | { kind: 'banned'; player: OnlinePlayer; by: string }
  /** Somebody else may have edited the game's ban list. A hint only: the game may say nothing. */
  | { kind: 'bans_changed' }
  /** Somebody else edited the game's admin entries. `removed` is the id whose entry they asked to remove. */
  | { kind: 'admins_changed'; removed?: GameId }
  /** Another connection to this same game server called `showToken`. */
  | { kind: 'token_seen'; token: string };

/** One logged-in connection. Calls may overlap: they queue. */
export interface Connection {
  /** A line such as the server's name and version. */
  describe(): Promise<string>;
  /** For a game with a `lockOut`: when it started, which cleared its count of wrong passwords. */
  startedAt?(): Promise<Date | undefined>;
  /** Undefined when the game did not say, which must not pass for an empty server. */
  listPlayers(): Promise<OnlinePlayer[] | undefined>;
  /** Is ok when the player was kicked or had already left. */
  kick(player: OnlinePlayer, reason: string): Promise<Outcome>;
  /** Shows one player a message that nobody else sees. */
  tell?(player: OnlinePlayer, text: string): Promise<Outcome>;
  /** Shows 32 hex digits to the game's other connections, where it can, and changes nothing in the game. */
  showToken?(token: string): Promise<void>;
  readonly bans?: GameBanList;
  readonly slots?: Partial<Record<SlotKind, SlotList>>;
  /** Where a crash of the game would lose changes to its lists: writes them to disk. None is synced before it. */
  save?(): Promise<Outcome>;
  /** What staff should know of this server, as sentences. Asked after every round, so it sends nothing. */
  warnings?(): string[];
  /** Values that this login saw for options that are `pinned`. Those that the server has none for are stored. */
  readonly pins?: ServerOptions;
  /** Resolves, with the cause, when the connection ends for any reason. Never rejects. */
  readonly closed: Promise<GameError>;
  /** Says goodbye as the game expects, and lets go of the socket. Never rejects. */
  close(): Promise<void>;
}

/** A server's values for its game's `options`, by name. One that was never set is absent. */
export type ServerOptions = Readonly<Record<string, string>>;

export interface ConnectOptions {
  /** An address that the caller has already resolved and allowed. */
  host: string;
  port: number;
  password: string;
  /** The host as staff typed it. */
  hostName?: string;
  options?: ServerOptions;
  /** For orders that need a name. `directory` is the adapter's own, opened once for the whole process. */
  names?: { seen: SeenNames; directory?: NameDirectory | undefined };
  onEvent?: (event: GameEvent) => void;
  /** The time that a ban's length is counted from. */
  now?: () => Date;
  /** Aborts connecting and logging in. */
  signal?: AbortSignal;
  /** Replaces the adapter's own limits. `replyMs` is the longest silence in a reply. */
  limits?: { connectMs?: number; replyMs?: number; replyBytes?: number };
}
