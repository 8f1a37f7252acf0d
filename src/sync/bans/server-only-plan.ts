import type { BanEnds } from '../../../adapters/adapter.ts';
import { byLongest } from '../../bans/reach.ts';
import type { BanEntry } from '../../db/tables.ts';
import { DAY, HOUR, later, MINUTE } from '../../platform/clock.ts';
import { type FoundBan, hasExactEnd, isPermanentGameBan } from './plan.ts';

/** A ban that we put back is the same to the minute, not to the second. */
const ROUNDING_MS = 2 * MINUTE;

export interface ServerOnlyChanges {
  /** Rows made in the game that we have no record of. */
  fresh: FoundBan[];
  /** The records that some of those take the place of. A lift that still waits was of the old ban, not the new. */
  outdated: BanEntry[];
  gone: BanEntry[];
  /** Records whose end was read before the game's time zone was known. */
  redated: { id: number; until: Date }[];
  /** Records whose row a shorter ban of ours has replaced, as the game does to the owner of a borrowed copy. */
  overwritten: BanEntry[];
  /** Copies of our bans that have run out, on a game that would keep them for longer. */
  ended: BanEntry[];
}

/** How the game's list differs from our record of its server-only bans. */
export function planServerOnlyChanges(
  entries: ReadonlyMap<string, BanEntry>,
  found: ReadonlyMap<string, FoundBan>,
  now: Date,
  ends: BanEnds = 'exact',
): ServerOnlyChanges {
  const changes: ServerOnlyChanges = {
    fresh: [],
    outdated: [],
    gone: [],
    redated: [],
    overwritten: [],
    ended: [],
  };
  const recorded = new Set<string>();
  for (const [key, entry] of entries) {
    const row = found.get(key);
    const settled = entry.action === 'ban' && entry.syncStatus === 'synced';
    if (
      row &&
      row.banNumber === undefined &&
      (settled || entry.action === 'unban') &&
      !isSameBan(entry, row, ends)
    ) {
      changes.outdated.push(entry);
      continue;
    }
    recorded.add(key);
    if (!settled) continue;
    if (!row) changes.gone.push(entry);
    else if (row.banNumber === undefined) {
      if (ends !== 'exact' && entry.untilText === null) {
        if (entry.expiresAt && entry.expiresAt <= now) changes.ended.push(entry);
      } else if (row.until && hasExactEnd(row) && apart(entry.expiresAt, row.until) > ROUNDING_MS) {
        changes.redated.push({ id: entry.id, until: row.until });
      }
    } else if (ends === 'none' && isPermanentGameBan(entry)) {
      // Ours never takes the place of such a row, so it had been lifted, or was on somebody else.
      changes.gone.push(entry);
    } else if (entry.expiresAt && later(entry.expiresAt, DAY) < now) {
      // A server-only ban that ours covers is kept until it has run out in every time zone.
      changes.gone.push(entry);
    } else if (row.until && byLongest(entry, { expiresAt: later(row.until, row.slackMs) }) < 0) {
      changes.overwritten.push(entry);
    }
  }
  for (const [key, row] of found)
    if (row.banNumber === undefined && !recorded.has(key)) changes.fresh.push(row);
  return changes;
}

const apart = (a: Date | null, b: Date): number =>
  a ? Math.abs(a.getTime() - b.getTime()) : Number.POSITIVE_INFINITY;

function isSameBan(entry: BanEntry, row: FoundBan, ends: BanEnds): boolean {
  const sameReason = (entry.reason ?? '') === row.reason;
  if (entry.untilText === row.untilText) return sameReason;
  if (ends === 'none') return sameReason || entry.untilText === null;
  if (!entry.expiresAt || !row.until) return !entry.expiresAt && !row.until;
  if (ends === 'hours') {
    const near = apart(entry.expiresAt, row.until) <= row.slackMs + HOUR + ROUNDING_MS;
    return near && (sameReason || entry.untilText === null);
  }
  // A copy of our ban that staff left on this server has no date in the game's words, and its reason may be cut.
  if (entry.untilText === null) return apart(entry.expiresAt, row.until) <= row.slackMs + ROUNDING_MS;
  return sameReason && apart(new Date(entry.untilText), new Date(row.untilText)) <= ROUNDING_MS;
}
