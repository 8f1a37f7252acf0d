import { type Connection, GameError, type OnlinePlayer } from '../../../adapters/adapter.ts';
import { shareAnId } from '../../../adapters/text.ts';
import {
  dropOrders,
  type OrderResult,
  recordOrder,
  takeOrder,
  type WaitingOrder,
  waitingOrders,
} from '../../bans/sanctions/orders.ts';
import { inGameText } from '../../bans/sanctions/wording.ts';
import { gameIdOfKey } from '../../identifiers/key.ts';
import type { ConnectedRound } from '../round.ts';

/** A game may list a kicked player for a moment, so the list is read again after each of these pauses. */
const LEAVING_PAUSES_MS = [0, 100, 400, 700];

/** Carries out the kicks and warnings that wait for this server. True if there were any. */
export async function carryOutOrders(round: ConnectedRound): Promise<boolean> {
  const { app, server, connection } = round;
  const orders = await waitingOrders(app, server);
  for (const order of orders) {
    const players = await connection.listPlayers();
    if (!players) {
      await dropOrders(app, server, 'The server gave no player list.');
      break;
    }
    if (!(await takeOrder(app, order))) continue;
    const ids = order.idKeys.map(gameIdOfKey);
    const found = players.filter((player) => shareAnId(player.ids, ids));
    const result = await carryOut(round, order, found).catch(async (error: unknown) => {
      if (error instanceof GameError)
        await recordOrder(app, server, order, { state: 'unconfirmed', error: error.message });
      throw error;
    });
    await recordOrder(app, server, order, result);
  }
  return orders.length > 0;
}

async function carryOut(
  round: ConnectedRound,
  order: WaitingOrder,
  found: OnlinePlayer[],
): Promise<OrderResult> {
  if (found.length === 0) return { state: 'absent' };
  let failure: OrderResult | undefined;
  for (const player of found) failure = (await send(round.connection, order, player)) ?? failure;
  if (failure) return failure;
  if (order.kind === 'warn' || (await haveLeft(round, found))) return { state: 'done' };
  return { state: 'unconfirmed', error: 'The game took the kick, but has not shown that they left.' };
}

/** Gives what went wrong, if anything did. */
async function send(
  connection: Connection,
  order: WaitingOrder,
  player: OnlinePlayer,
): Promise<OrderResult | undefined> {
  const text = inGameText(order);
  const outcome = await (order.kind === 'kick'
    ? connection.kick(player, text)
    : connection.tell?.(player, text));
  if (!outcome) return { state: 'unsupported' };
  return outcome.ok ? undefined : { state: 'failed', error: outcome.error };
}

async function haveLeft({ app, connection }: ConnectedRound, kicked: OnlinePlayer[]): Promise<boolean> {
  const ids = kicked.flatMap((player) => player.ids);
  for (const ms of LEAVING_PAUSES_MS) {
    await new Promise<void>((resolve) => app.clock.after(ms, resolve));
    const players = await connection.listPlayers();
    if (players && !players.some((player) => shareAnId(player.ids, ids))) return true;
  }
  return false;
}
