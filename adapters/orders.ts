import type { GameBanList, Outcome } from './adapter.ts';
import { oneLine } from './text.ts';

export const POSTPONED: Outcome = { ok: false, postponed: true };

/** A failed outcome that passes on the game's own words, if there were any. */
export function refusal(line: string | undefined): Outcome {
  return {
    ok: false,
    error: line ? `The server answered: ${oneLine(line)}` : 'The server did not confirm the change.',
  };
}

/** Both ways of applying bans, from the one in two steps. */
export function inTwoSteps(
  prepareBans: NonNullable<GameBanList['prepareBans']>,
): Pick<GameBanList, 'prepareBans' | 'applyBans'> {
  return {
    prepareBans,
    applyBans: async (orders, giveWay, beforeErasing) => (await prepareBans(orders, giveWay))(beforeErasing),
  };
}

/** Completes a ban list with its single orders, each a batch of one. */
export function withSingleOrders(batches: Omit<GameBanList, 'applyBan' | 'removeBan'>): GameBanList {
  return {
    ...batches,
    applyBan: async (order) =>
      (await batches.applyBans([order]))[0] ?? { ...refusal(undefined), storedIds: [] },
    removeBan: async (id) => (await batches.removeBans([id]))[0] ?? refusal(undefined),
  };
}
