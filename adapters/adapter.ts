/** What Gatehouse needs from a game. Nothing outside this folder knows a game by name. */

export const GAME_ID_TYPES = ['steam_id', 'eos_id', 'xbl_id', 'psn_id', 'playfab_id'] as const;
export type GameIdType = (typeof GAME_ID_TYPES)[number];

/** A platform id with no game's prefix: `76561198…`, not `Steam_76561198…`. */
export interface GameId {
  type: GameIdType;
  value: string;
}

export interface OnlinePlayer {
  name: string;
  /** The ids of one game account. */
  ids: GameId[];
  address?: string;
}

/** How one order went. A connection that breaks throws a `GameError` instead. */
export interface Outcome {
  ok: boolean;
  error?: string;
  /** The batch gave way to newer work before this order was done. It is no failure: send it again. */
  postponed?: true;
}

export type FailureKind =
  'refused' | 'timeout' | 'password' | 'wrong_game' | 'closed' | 'unreachable' | 'oversize';

/** The connection is over, and the outcome of whatever was in flight is unknown. The message is fit to show. */
export class GameError extends Error {
  readonly kind: FailureKind;
  /** The game only hung up, as it does for a wrong password but may also do while it starts. */
  readonly guessed: boolean;

  constructor(kind: FailureKind, message: string, guessed = false) {
    super(message);
    this.name = 'GameError';
    this.kind = kind;
    this.guessed = guessed;
  }
}

export interface BanOrder {
  id: GameId;
  /** Null is permanent. */
  until: Date | null;
  reason: string;
  name?: string;
  /** Puts back a ban that `list` gave with this `untilText`, to the same minute. Wins over `until`. */
  untilText?: string;
}

export interface BanOutcome extends Outcome {
  /** Every id under which the game stored the ban, which need not be the one that was given. */
  storedIds: GameId[];
  /** Ids that the game banned by mistake, and that were unbanned again at once. */
  strayIds?: GameId[];
}

/** A player's rights in the game's own permission list. */
export interface AdminEntry {
  id: GameId;
  level: number;
}

export interface AdminEntries {
  /** Reserved slots are among them, where the game keeps both in one list. */
  list(): Promise<AdminEntry[]>;
  /** Overwrites any entry under that id, and touches no other. */
  restore(entry: AdminEntry): Promise<Outcome>;
}

/** Asked between the orders of a batch. Once it gives true, the rest may be postponed. */
export type GiveWay = () => boolean;

/** A row of the game's own ban list. */
export interface GameBan {
  id: GameId;
  name?: string;
  reason: string;
  /** Null is permanent, or so far off that it counts as such. Undefined when the date would not parse. */
  until: Date | null | undefined;
  /** How far `until` may be out, since the game gives no time zone. */
  slackMs: number;
  /** The date as the game wrote it. */
  untilText: string;
}

/** A ban list that the game keeps and that we can edit. Results come in the order given. */
export interface GameBanList {
  /** How many orders to hand over at once. */
  readonly batchSize: number;
  /** Present where a ban deletes its id's admin entry. */
  readonly adminEntries?: AdminEntries;
  /** Whether the game is known to report others' ban commands, so that no `bans_changed` means none was run. */
  reportsChanges(): boolean;
  /** `keep` sees each row as it arrives, so that a long list need not be held whole. */
  list(keep?: (row: Pick<GameBan, 'id' | 'reason'>) => boolean): Promise<GameBan[]>;
  /** Finds out the game's time zone, so that the next list's dates are exact. */
  learnZone(): Promise<void>;
  applyBan(order: BanOrder): Promise<BanOutcome>;
  applyBans(orders: BanOrder[], giveWay?: GiveWay): Promise<BanOutcome[]>;
  /** Is ok only once the list, read back, no longer holds the id. */
  removeBan(id: GameId): Promise<Outcome>;
  removeBans(ids: GameId[], giveWay?: GiveWay): Promise<Outcome[]>;
  /** Removes without reading the list back, for a caller that reads it next. */
  sendRemovals?(ids: GameId[]): Promise<void>;
}

/** `reserved` holds a slot for those listed; `exclusive` lets nobody else in. */
export type SlotKind = 'reserved' | 'exclusive';

export interface SlotEntry {
  id: GameId;
  /** The entry's permission level, where the list has levels. */
  level?: number;
}

export interface SlotOutcome extends Outcome {
  /** The id under which the game stored the entry. */
  storedId?: GameId;
}

/** One of the game's own lists of favoured players. */
export interface SlotList {
  readonly batchSize: number;
  /** For a list that lets everyone in when it is empty: an id that is nobody's, to keep it shut. */
  readonly placeholder?: GameId;
  /** `others` counts entries that are not players, such as Steam groups. */
  list(): Promise<{ entries: SlotEntry[]; others: number }>;
  /** The level that `add` grants, where the list has levels, and a warning if the list has no effect. */
  describe(): Promise<{ level?: number; warning?: string }>;
  /** Never overwrites an entry that is there, under any id of that player: that id's outcome has no `storedId`. */
  add(ids: GameId[], giveWay?: GiveWay): Promise<SlotOutcome[]>;
  /** Is ok only once the list, read back, no longer holds the id. */
  remove(ids: GameId[], giveWay?: GiveWay): Promise<Outcome[]>;
}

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
  /** Undefined when the game did not say, which must not pass for an empty server. */
  listPlayers(): Promise<OnlinePlayer[] | undefined>;
  /** Is ok when the player was kicked or had already left. */
  kick(player: OnlinePlayer, reason: string): Promise<Outcome>;
  /** Shows one player a message, where the game can. */
  tell(player: OnlinePlayer, text: string): Promise<Outcome>;
  /** Shows 32 hex digits to the game's other connections, where it can, and changes nothing in the game. */
  showToken?(token: string): Promise<void>;
  readonly bans?: GameBanList;
  readonly slots?: Record<SlotKind, SlotList>;
  /** Resolves, with the cause, when the connection ends for any reason. Never rejects. */
  readonly closed: Promise<GameError>;
  /** Says goodbye as the game expects, and lets go of the socket. Never rejects. */
  close(): Promise<void>;
}

export interface ConnectOptions {
  /** An address that the caller has already resolved and allowed. */
  host: string;
  port: number;
  password: string;
  onEvent?: (event: GameEvent) => void;
  /** The time that a ban's length is counted from. */
  now?: () => Date;
  /** Aborts connecting and logging in. */
  signal?: AbortSignal;
  /** Replaces the adapter's own limits. `replyMs` is the longest silence in a reply. */
  limits?: { connectMs?: number; replyMs?: number; replyBytes?: number };
}

export interface ListedBan {
  id: GameId;
  until: Date | null;
  reason: string;
}

export interface ListedMember {
  ids: GameId[];
  /** For the comment on the line. */
  name: string;
  /** The groups that they are in, with what each grants. */
  groups: { name: string; permissions: readonly string[] }[];
}

/** Writes an admin list in pages, any of which may be written again. The list is its heading, then its pages. */
export interface AdminList {
  /** Writes each id once, with the union of its permissions. `labels` are the game's groups that the text names. */
  page(members: Iterable<ListedMember>): { text: string; labels: string[] };
  /** Defines the game's groups that have these labels. */
  heading(labels: ReadonlySet<string>): string;
}

/** Lists that the game fetches from us over HTTP. */
export interface ServedLists {
  /** The server's config files in which the two addresses go. */
  readonly hostsFiles: { admins: string; bans: string };
  /** When the game fetches, to finish "takes effect at …". */
  readonly fetchedAt: string;
  readonly permissions: readonly string[];
  /** One line for each ban, each ending in a newline, so that slices can be joined. */
  renderBans(bans: Iterable<ListedBan>): string;
  startAdmins(): AdminList;
  /** Makes a user's text safe to write as a comment: it can neither end the line nor read as an entry. */
  comment(text: string): string;
}

export interface Adapter {
  /** What staff type for `game`. In upper case it is the scope of all the game's servers. */
  readonly game: string;
  readonly title: string;
  /** What the game calls its remote console. */
  readonly consoleName: string;
  readonly defaultPort: number;
  readonly idTypes: readonly GameIdType[];
  readonly can: {
    /** Connections have `bans`. */
    readonly banList: boolean;
    /** Player lists have addresses. */
    readonly seeAddresses: boolean;
    /** Connections have `slots`. */
    readonly whitelist: boolean;
  };
  /** Where present, the server works without a console. */
  readonly servedLists?: ServedLists;
  /** Logs in, or throws a `GameError` that says what is wrong. */
  connect(options: ConnectOptions): Promise<Connection>;
}
