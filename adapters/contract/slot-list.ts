import type { GameId } from './ids.ts';
import type { GiveWay, Outcome } from './outcome.ts';

/** `reserved` holds a slot for those listed; `exclusive` lets nobody else in. */
export type SlotKind = 'reserved' | 'exclusive';

export interface SlotEntry {
  id: GameId;
  /** The entry's permission level, where the list has levels. */
  level?: number;
  /** Its comment shows that somebody else wrote it, even if that was over one of ours. */
  writtenByOther?: boolean;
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
  /**
   * `others` counts entries that are not players, such as Steam groups. Where the list cannot be read back this is
   * absent, and drift is found by adding our entries again.
   */
  list?(): Promise<{ entries: SlotEntry[]; others: number }>;
  /** The level that `add` grants, where the list has levels, and a warning if the list has no effect. */
  describe(): Promise<{ level?: number; warning?: string }>;
  /** Never overwrites an entry that is there, under any id of that player: that id is ok, with no `storedId`. */
  add(ids: GameId[], giveWay?: GiveWay): Promise<SlotOutcome[]>;
  /** Each is ok only once the game has shown that it holds no slot for the id. An admin's entry stays. */
  remove(ids: GameId[], giveWay?: GiveWay): Promise<Outcome[]>;
}

/** What replies say of one kind of list. */
export interface SlotWording {
  /** Finishes "gives … to the members of its groups". */
  readonly gives: string;
  /** For an exclusive list that counts only while a setting of the game's is on, and then even when empty: that setting. */
  readonly switch?: string;
}
