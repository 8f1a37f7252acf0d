import type { BanTarget, GiveWay, Outcome } from '../adapter.ts';
import { POSTPONED } from '../orders.ts';
import { isSteamId, NOT_STEAM } from './syntax.ts';
import type { Run, WebRcon } from './webrcon.ts';

/** The game runs everything that is queued within one frame, and its players wait meanwhile. */
export const ORDERS_A_FRAME = 50;

/** Hands the orders to `send` a few at a time, leaving out any that is not for a Steam ID, and shows it the `next` few. */
export async function inFrames<Order, Result extends Outcome>(
  rcon: WebRcon,
  orders: Order[],
  idOf: (order: Order) => BanTarget,
  send: (run: Run, some: Order[], next: Order[]) => Promise<Result[]>,
  giveWay?: GiveWay,
): Promise<(Result | Outcome)[]> {
  const outcomes: (Result | Outcome)[] = [];
  while (outcomes.length < orders.length && !(outcomes.length > 0 && giveWay?.())) {
    const some = orders.slice(outcomes.length, outcomes.length + ORDERS_A_FRAME);
    const fit = some.filter((order) => isSteamId(idOf(order)));
    const end = outcomes.length + some.length;
    const results = await rcon.inTurn((run) => send(run, fit, orders.slice(end, end + ORDERS_A_FRAME)));
    outcomes.push(...some.map((order) => (isSteamId(idOf(order)) && results.shift()) || NOT_STEAM));
  }
  return orders.map((_order, index) => outcomes[index] ?? POSTPONED);
}
