import type { GameId } from './ids.ts';
import type { GiveWay, Outcome } from './outcome.ts';

/** What a row of a ban list is on. Only a game that declares `addressBans: 'listed'` is given an address. */
export type BanTarget = GameId | { type: 'ip'; value: string };

export interface BanOrder {
  id: BanTarget;
  /** Null is permanent. One that has passed removes the ban. */
  until: Date | null;
  /** Ours end in ` | <length> | Appeal in Discord [#12-3f9a]`, which `list` must give back unchanged. */
  reason: string;
  name?: string;
  /** Puts back a ban that `list` gave with this `untilText`, to the same minute. Wins over `until`. */
  untilText?: string;
  /** Only for a list that `listsPartly`: a ban with no mark stays, and the order is then ok with nothing stored. */
  sparesUnmarked?: boolean;
  /** The list was not read for this order. If the game says that it has a ban on the id, leave that: see `unexpected`. */
  expectsNone?: boolean;
}

export interface BanOutcome extends Outcome {
  /** Every id under which the game stored the ban, which need not be the one that was given. */
  storedIds: BanTarget[];
  /** The order `expectsNone`, and was postponed as there is one. It comes again once the list has been read. */
  unexpected?: true;
  /** Ids that the game banned by mistake, and that were unbanned again at once. */
  strayIds?: GameId[];
  /** The players whom a ban on an address put off the server, as far as the game shows. */
  caught?: GameId[];
  /** The admin entries that this ban deleted, where they cannot be listed beforehand. Level 0 is a reserved slot. */
  erased?: AdminEntry[];
}

/** A player's rights in the game's own permission list. */
export interface AdminEntry {
  id: GameId;
  level: number;
}

/** Stores the entries that the next bans may delete, so that a connection that breaks then loses none. */
export type BeforeErasing = (entries: AdminEntry[]) => Promise<void>;

/** Applies the orders that it was prepared for. */
export type ApplyBans = (beforeErasing?: BeforeErasing) => Promise<BanOutcome[]>;

export interface AdminEntries {
  /** Reserved slots are among them, where the game keeps both in one list. Absent if no command lists them. */
  list?(): Promise<AdminEntry[]>;
  /**
   * Overwrites any entry under that id, and touches no other. It must not lift a ban. Where there is no `list`, it
   * leaves an entry that an admin has made since, and says `superseded`.
   */
  restore(entry: AdminEntry): Promise<Outcome & { superseded?: true }>;
  /** What the game calls a level, such as "owner", where it has names for them. */
  titleOf?(level: number): string;
}

/** A row of the game's own ban list. */
export interface GameBan {
  id: BanTarget;
  name?: string;
  reason: string;
  /** Null is permanent, or so far off that it counts as such. Undefined when the date would not parse. */
  until: Date | null | undefined;
  /** How far `until` may be out, since the game gives no time zone. */
  slackMs: number;
  /** The date as the game wrote it. */
  untilText: string;
  /** In a game that can hold two bans on an id: a longer one that we wrote is there too. */
  hidesOurs?: boolean;
}

/**
 * How a game keeps a ban's end: to the minute or better, rounded up to whole hours, or not at all.
 * Gatehouse lifts each ban on time whichever it is.
 */
export type BanEnds = 'exact' | 'hours' | 'none';

/** A ban list that the game keeps and that we can edit. Results come in the order given. */
export interface GameBanList {
  /** How many orders to hand over at once. */
  readonly batchSize: number;
  readonly ends: BanEnds;
  /**
   * `list` may miss a row that it cannot make out, or put it to the wrong id. So each ban is sent, and an unban for
   * each id that we stored, whatever is listed.
   */
  readonly listsPartly?: boolean;
  /** Present where a ban deletes its id's admin entry. */
  readonly adminEntries?: AdminEntries;
  /** Why a ban on this id may keep nobody out, though the list takes it. It is sent, and shown as failed meanwhile. */
  whyIneffective?(id: BanTarget): string | undefined;
  /** Whether the game is known to report others' ban commands, so that no `bans_changed` means none was run. */
  reportsChanges(): boolean;
  /**
   * One row for each id. An expired row is given only if the game still acts on it. `keep` sees each row as it
   * arrives, so that a long list need not be held whole.
   */
  list(keep?: (row: Pick<GameBan, 'id' | 'reason'>) => boolean): Promise<GameBan[]>;
  /** Finds out the game's time zone, so that the next list's dates are exact. Absent where they always are. */
  learnZone?(): Promise<void>;
  applyBan(order: BanOrder): Promise<BanOutcome>;
  /** Each order replaces any ban on its id, and puts its player off the server. */
  applyBans(orders: BanOrder[], giveWay?: GiveWay, beforeErasing?: BeforeErasing): Promise<BanOutcome[]>;
  /**
   * `applyBans` in two steps, for orders that need something looked up, such as names. The look-ups are made while
   * the batch before is being sent, and the second step may never follow.
   */
  prepareBans?(orders: BanOrder[], giveWay?: GiveWay): Promise<ApplyBans>;
  removeBan(id: BanTarget): Promise<Outcome>;
  /** Each is ok only once the game has shown that it holds no ban on the id. */
  removeBans(ids: BanTarget[], giveWay?: GiveWay): Promise<Outcome[]>;
  /** Removes without reading the list back, for a caller that reads it next. */
  sendRemovals?(ids: BanTarget[]): Promise<void>;
}
