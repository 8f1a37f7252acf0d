import type {
  ApplyBans,
  BanOrder,
  BanOutcome,
  BanTarget,
  GameBanList,
  GiveWay,
  Outcome,
} from '../../../adapters/adapter.ts';
import { readMark } from '../../bans/wording.ts';
import { idKey } from '../../identifiers/key.ts';
import type { Round } from '../round.ts';
import { keepingAdminEntries } from './admin-entries.ts';
import type { FoundBans } from './list-reader.ts';
import type { BanChange } from './plan.ts';

/** How each id's change went, by `idKey`. A removal has no `storedIds`. */
export type Sent = Map<string, Outcome & Partial<BanOutcome>>;

/** Gives what sends the changes, and keeps `found` in step with them for a caller that goes on using it. */
export async function prepareChanges(
  round: Round,
  bans: GameBanList,
  changes: BanChange[],
  found: FoundBans | undefined,
  giveWay?: GiveWay,
): Promise<() => Promise<Sent>> {
  const orders = changes.flatMap((each) => (each.kind === 'apply' ? [each.order] : []));
  const removals = changes.filter(({ kind }) => kind === 'remove').map(({ id }) => id);
  const prepared = orders.length > 0 ? await bans.prepareBans?.(orders, giveWay) : undefined;
  const apply: ApplyBans = prepared ?? ((beforeErasing) => bans.applyBans(orders, giveWay, beforeErasing));

  return async () => {
    const sent: Sent = new Map();
    const ids = orders.map(({ id }) => id);
    if (ids.length > 0)
      noteApplied(orders, await keepingAdminEntries(round, bans.adminEntries, ids, apply), sent, found);
    if (removals.length > 0) noteRemoved(removals, await bans.removeBans(removals, giveWay), sent, found);
    return sent;
  };
}

function noteApplied(
  orders: BanOrder[],
  outcomes: BanOutcome[],
  sent: Sent,
  found: FoundBans | undefined,
): void {
  for (const [index, { id, reason, untilText = '' }] of orders.entries()) {
    const outcome = outcomes[index] ?? { ok: false, storedIds: [] };
    sent.set(idKey(id), outcome);
    if (!found) continue;
    const row = { reason, until: undefined, slackMs: 0, untilText, banNumber: readMark(reason)?.number };
    for (const stored of outcome.storedIds) found.set(idKey(stored), { ...row, id: stored });
  }
}

function noteRemoved(ids: BanTarget[], outcomes: Outcome[], sent: Sent, found: FoundBans | undefined): void {
  for (const [index, id] of ids.entries()) {
    const outcome = outcomes[index] ?? { ok: false };
    sent.set(idKey(id), outcome);
    if (outcome.ok) found?.delete(idKey(id));
  }
}
