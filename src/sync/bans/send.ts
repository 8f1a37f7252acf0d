import type { BanOutcome, BeforeErasing, GameBanList, GiveWay, Outcome } from '../../../adapters/adapter.ts';
import { readMark } from '../../bans/wording.ts';
import { idKey } from '../../identifiers/key.ts';
import type { Round } from '../round.ts';
import { keepingAdminEntries } from './admin-entries.ts';
import type { FoundBans } from './list-reader.ts';
import type { BanChange } from './plan.ts';

/** How each id's change went, by `idKey`. A removal has no `storedIds`. */
export type Sent = Map<string, Outcome & Partial<BanOutcome>>;

/** Sends the changes, and keeps `found` in step with them for a caller that goes on using it. */
export async function sendChanges(
  round: Round,
  bans: GameBanList,
  changes: BanChange[],
  found: FoundBans | undefined,
  giveWay?: GiveWay,
): Promise<Sent> {
  const orders = changes.flatMap((each) => (each.kind === 'apply' ? [each.order] : []));
  const removals = changes.filter(({ kind }) => kind === 'remove').map(({ id }) => id);
  const sent: Sent = new Map();

  const apply = async (beforeErasing: BeforeErasing): Promise<BanOutcome[]> => {
    const outcomes = await bans.applyBans(orders, giveWay, beforeErasing);
    for (const [index, { id, reason, untilText = '' }] of orders.entries()) {
      const outcome = outcomes[index] ?? { ok: false, storedIds: [] };
      sent.set(idKey(id), outcome);
      const row = { reason, until: undefined, slackMs: 0, untilText, banNumber: readMark(reason)?.number };
      for (const stored of outcome.storedIds) found?.set(idKey(stored), { ...row, id: stored });
    }
    return outcomes;
  };
  if (orders.length > 0)
    await keepingAdminEntries(
      round,
      bans.adminEntries,
      orders.map(({ id }) => id),
      apply,
    );

  const removed = removals.length > 0 ? await bans.removeBans(removals, giveWay) : [];
  for (const [index, id] of removals.entries()) {
    const outcome = removed[index] ?? { ok: false };
    sent.set(idKey(id), outcome);
    if (outcome.ok) found?.delete(idKey(id));
  }
  return sent;
}
