// An order passes a kick or a warning to the worker that holds a server's console, in whichever process that is.
// Unlike a ban it is sent at most once, and only while the caller is still waiting for the answer.

import type { Updateable } from 'kysely';
import { adapterFor } from '../../../adapters/registry.ts';
import type { Change } from '../../access/change.ts';
import type { App } from '../../db/app.ts';
import { concerns } from '../../db/signals.ts';
import { oneOf } from '../../db/sql.ts';
import type { OrderState } from '../../db/tables/moderation.ts';
import type { Row, Sanction, Server, Tables } from '../../db/tables.ts';
import { idKey } from '../../identifiers/key.ts';
import type { Identifier } from '../../identifiers/parse.ts';
import { later, SECOND } from '../../platform/clock.ts';

const SEND_WITHIN_MS = 8 * SECOND;
/** How much longer the caller waits for a game that was sent the order in time. */
const ANSWER_WITHIN_MS = 5 * SECOND;

export type WaitingOrder = Pick<Row<'sanctionOrders'>, 'id' | 'idKeys'> & Pick<Sanction, 'kind' | 'reason'>;

export interface OrderResult {
  state: OrderState;
  error?: string | null | undefined;
}

export async function placeOrders(
  tx: Change,
  sanction: Sanction,
  servers: readonly Server[],
  ids: readonly Identifier[],
): Promise<void> {
  if (ids.length === 0) return;
  for (const server of servers) {
    const { id: serverId, name: serverName, game } = server;
    const start = startingState(sanction, server);
    const waits = start.state === 'waiting';
    await tx.db
      .insertInto('sanctionOrders')
      .values({
        ...start,
        sanctionId: sanction.id,
        serverId,
        serverName,
        game,
        idKeys: waits ? ids.map(idKey) : [],
        deadline: later(tx.now, SEND_WITHIN_MS),
      })
      .execute();
    if (waits) tx.signal('orders', { serverId });
  }
}

function startingState({ kind }: Sanction, server: Server): OrderResult {
  if (kind === 'warn' && !adapterFor(server.game).can.tell) return { state: 'unsupported' };
  if (!server.host) return { state: 'no_console' };
  const isDown = !server.connectedAt && server.lastError;
  return isDown ? { state: 'unreachable', error: server.lastError } : { state: 'waiting' };
}

export function waitingOrders({ db, clock }: App, server: Server): Promise<WaitingOrder[]> {
  return db
    .selectFrom('sanctionOrders')
    .innerJoin('sanctions', 'sanctions.id', 'sanctionId')
    .select(['sanctionOrders.id', 'idKeys', 'kind', 'reason'])
    .where((eb) => eb.and({ serverId: server.id, state: 'waiting' }))
    .where('deadline', '>', clock.now())
    .orderBy('sanctionOrders.id')
    .execute();
}

/** Call just before sending. False if it is too late, or another worker has it. */
export async function takeOrder({ db, clock }: App, { id }: WaitingOrder): Promise<boolean> {
  const taken = await db
    .updateTable('sanctionOrders')
    .set({ state: 'sending', idKeys: [] })
    .where((eb) => eb.and({ id, state: 'waiting' }))
    .where('deadline', '>', clock.now())
    .returning('deadline')
    .executeTakeFirst();
  // The database may have been slow to answer.
  return taken !== undefined && taken.deadline > clock.now();
}

export async function recordOrder(
  { db, signals }: App,
  server: Server,
  { id }: WaitingOrder,
  result: OrderResult,
): Promise<void> {
  await db.updateTable('sanctionOrders').set(result).where('id', '=', id).execute();
  await signals.send(db, { topic: 'results', orgId: server.orgId, serverId: server.id });
}

const unsent = (error: string | null): Updateable<Tables['sanctionOrders']> => ({
  state: 'unreachable',
  idKeys: [],
  error,
});

/** For a server whose connection broke or whose worker is new, so that the next connection finds nothing to send. */
export async function dropOrders({ db, signals }: App, server: Server, why: string): Promise<void> {
  const dropped = await db
    .updateTable('sanctionOrders')
    .set(unsent(why))
    .where((eb) => eb.and({ serverId: server.id, state: 'waiting' }))
    .returning('id')
    .execute();
  if (dropped.length > 0)
    await signals.send(db, { topic: 'results', orgId: server.orgId, serverId: server.id });
}

/** Returns once every server has answered or run out of time. None of the orders is sent after that. */
export async function awaitOrders(app: App, orgId: string, sanctionIds: readonly string[]): Promise<void> {
  const { db, clock, signals } = app;
  const theirs = oneOf('sanctionId', sanctionIds);
  const start = clock.now().getTime();
  let lookAgain = (): void => {};
  const stops = [
    signals.on('results', (signal) => concerns(signal, { orgId }) && lookAgain()),
    // A timer may fire a moment before the clock shows that its time has come.
    ...[SEND_WITHIN_MS, SEND_WITHIN_MS + ANSWER_WITHIN_MS].map((ms) =>
      clock.after(ms + 50, () => lookAgain()),
    ),
  ];
  try {
    for (;;) {
      const news = new Promise<void>((resolve) => {
        lookAgain = resolve;
      });
      const waitedMs = clock.now().getTime() - start;
      const orders = db.updateTable('sanctionOrders').where(theirs);
      if (waitedMs >= SEND_WITHIN_MS) await orders.set(unsent(null)).where('state', '=', 'waiting').execute();
      if (waitedMs >= SEND_WITHIN_MS + ANSWER_WITHIN_MS)
        await orders.set({ state: 'unconfirmed' }).where('state', '=', 'sending').execute();
      const open = db.selectFrom('sanctionOrders').select('id').where(theirs);
      if (!(await open.where('state', 'in', ['waiting', 'sending']).executeTakeFirst())) return;
      await news;
    }
  } finally {
    for (const stop of stops) stop();
  }
}

/** How an order stands. One that is long overdue was left open by a process that stopped. */
export function stateOf({ state, deadline }: Row<'sanctionOrders'>, now: Date): OrderState {
  if (now < later(deadline, ANSWER_WITHIN_MS)) return state;
  if (state === 'waiting') return 'unreachable';
  return state === 'sending' ? 'unconfirmed' : state;
}
