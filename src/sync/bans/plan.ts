import type { BanOrder, BanTarget, GameBan } from '../../../adapters/adapter.ts';
import { byLongest } from '../../bans/reach.ts';
import { afterReason, gameMessage, readMark, withoutAppealAddress } from '../../bans/wording.ts';
import type { Ban, BanEntry } from '../../db/tables.ts';
import { idKey } from '../../identifiers/key.ts';
import { HOUR, MINUTE } from '../../platform/clock.ts';

export type OurBan = Pick<Ban, 'id' | 'number' | 'reason' | 'expiresAt'>;
export type ServerOnlyBan = Pick<
  BanEntry,
  'action' | 'syncStatus' | 'reason' | 'expiresAt' | 'untilText' | 'playerName'
>;

/** All that asks for one id to be banned on a server, or no longer. */
export interface WantedBan {
  id: BanTarget;
  ours: OurBan[];
  serverOnly?: ServerOnlyBan | undefined;
  /** The ids of the address bans that were left out to spare staff. Undefined stands for the server-only one. */
  withheld?: (string | undefined)[];
}

/** A row of the game's list. One that we wrote has the number of its ban. */
export type FoundBan = GameBan & { banNumber: number | undefined };

export type BanChange = { kind: 'apply'; id: BanTarget; order: BanOrder } | { kind: 'remove'; id: BanTarget };

/**
 * What to send so that the game holds the longest ban on each id. A row that we did not write is never removed
 * unless staff lifted it, and is put back once a longer ban of ours has ended. `found` is undefined when the list
 * was not read: then ours are sent regardless, and nothing is removed.
 */
export function planBanChanges(
  wanted: readonly WantedBan[],
  found: ReadonlyMap<string, FoundBan> | undefined,
  appealAddress?: string,
): BanChange[] {
  return wanted.flatMap(({ id, ours: candidates, serverOnly }): BanChange[] => {
    const row = found?.get(idKey(id));
    const [ours] = candidates.toSorted((a, b) => byLongest(a, b) || a.number - b.number);

    if (serverOnly?.action === 'ban' && (!ours || byLongest(serverOnly, ours) <= 0)) {
      const inPlace =
        serverOnly.syncStatus === 'synced' &&
        (!found || (row && row.banNumber === undefined && !row.hidesOurs));
      return inPlace ? [] : [{ kind: 'apply', id, order: restoring(id, serverOnly) }];
    }
    if (ours) {
      const inPlace =
        row && showsBan(row, ours) && withoutAppealAddress(row.reason).endsWith(gameMessage(ours));
      // The appeal page finds bans by account, so it would not show one on an address.
      const reason = gameMessage(ours, id.type === 'ip' ? undefined : appealAddress);
      return inPlace ? [] : [{ kind: 'apply', id, order: { id, until: ours.expiresAt, reason } }];
    }
    return row && (row.banNumber !== undefined || serverOnly?.action === 'unban')
      ? [{ kind: 'remove', id }]
      : [];
  });
}

/**
 * The plan for a list that may miss a row made in the game, or put it to the wrong player. Ours is sent even where
 * such a row seems to cover it, and takes the place of none that we have no record of.
 */
export function planUnsureBanChanges(
  wanted: readonly WantedBan[],
  found: ReadonlyMap<string, FoundBan> | undefined,
  appealAddress?: string,
): BanChange[] {
  return wanted.flatMap((each) => {
    const { id, ours, serverOnly } = each;
    const doubted =
      ours.length > 0 && !!serverOnly && isPermanentGameBan(serverOnly) && !readMark(serverOnly.reason ?? '');
    const sparesUnmarked = doubted || !(serverOnly || found?.has(idKey(id)));
    return planBanChanges([doubted ? { id, ours } : each], found, appealAddress).map((change) =>
      change.kind === 'apply' ? { ...change, order: { ...change.order, sparesUnmarked } } : change,
    );
  });
}

/** It was read from the game's list, unlike a copy of our ban that staff left on this server, which has no `untilText`. */
export function isPermanentGameBan({ action, untilText, expiresAt }: ServerOnlyBan): boolean {
  return action === 'ban' && untilText !== null && !expiresAt;
}

/** False while the game's time zone is unknown, when a date can be half a day out. */
export const hasExactEnd = ({ slackMs }: GameBan): boolean => slackMs < 2 * HOUR;

const FAR_OFF_MS = 49 * 365 * 24 * 60 * MINUTE;

/** Whether the row is this ban, at its present length. The reason is not compared, as a game may mangle its letters. */
export function showsBan(row: FoundBan, ban: OurBan): boolean {
  if (!withoutAppealAddress(row.reason).trimEnd().endsWith(afterReason(ban))) return false;
  if (row.until === undefined) return true;
  if (row.until === null) return !ban.expiresAt || ban.expiresAt.getTime() > Date.now() + FAR_OFF_MS;
  return (
    !!ban.expiresAt && Math.abs(row.until.getTime() - ban.expiresAt.getTime()) <= row.slackMs + 2 * MINUTE
  );
}

function restoring(id: BanTarget, serverOnly: ServerOnlyBan): BanOrder {
  return {
    id,
    until: serverOnly.expiresAt,
    untilText: serverOnly.untilText ?? undefined,
    reason: serverOnly.reason ?? '',
    name: serverOnly.playerName ?? undefined,
  };
}
