import type { GameId, SlotEntry } from '../../../adapters/adapter.ts';
import { distinctIds, idKey } from '../../identifiers/key.ts';

export interface SlotFacts {
  /** Each player's ids. */
  wanted: readonly (readonly GameId[])[];
  /** The entries that we made, or were about to. */
  ledger: readonly SlotEntry[];
  /** The game's list, and how many of its entries are not players. */
  found: { entries: readonly SlotEntry[]; others: number };
  /** The level that a new entry gets. */
  level?: number | undefined;
  /** Set when the list must never run empty. */
  placeholder?: GameId | undefined;
}

export interface SlotPlan {
  add: GameId[];
  /** Only once everything is added. */
  remove: GameId[];
  /** Ledger rows that are no longer true: the entry is gone, or an admin has made it their own. */
  forget: GameId[];
  /** How many entries of ours, still wanted, had vanished. */
  drifted: number;
}

/** The entries of the ledger that the game lists as we made them, by `idKey`. */
export function ourEntries(
  ledger: readonly SlotEntry[],
  found: readonly SlotEntry[],
): Map<string, SlotEntry> {
  const listed = new Map(
    found.filter(({ writtenByOther }) => !writtenByOther).map((entry) => [idKey(entry.id), entry]),
  );
  const unchanged = ledger.filter(
    ({ id, level }) => listed.has(idKey(id)) && listed.get(idKey(id))?.level === level,
  );
  return new Map(unchanged.map((entry) => [idKey(entry.id), entry]));
}

/** What to send so that the game's list holds those who are wanted. An entry that we did not make is left alone. */
export function planSlotChanges({ wanted, ledger, found, level, placeholder }: SlotFacts): SlotPlan {
  const listed = new Set(found.entries.map(({ id }) => idKey(id)));
  const ours = ourEntries(ledger, found.entries);
  const isAdminMade = (id: GameId): boolean => listed.has(idKey(id)) && !ours.has(idKey(id));

  // An entry of ours under a real admin's other id could outrank their own.
  const ids = distinctIds(wanted.filter((own) => !own.some(isAdminMade)).flat());
  const wouldEmpty = ids.length === 0 && found.others === 0 && listed.size === ours.size;
  if (placeholder && wouldEmpty) ids.push(placeholder);
  const keep = new Set(ids.map(idKey));
  const forget = ledger.map(({ id }) => id).filter((id) => !ours.has(idKey(id)));

  return {
    add: ids.filter((id) => !listed.has(idKey(id))),
    // One at a level that no longer gives a slot is added again by the next plan.
    remove: [...ours]
      .filter(([key, entry]) => !keep.has(key) || entry.level !== level)
      .map(([, { id }]) => id),
    forget,
    drifted: forget.filter((id) => keep.has(idKey(id))).length,
  };
}
