import { adapterFor } from '../../../adapters/registry.ts';
import type { OrderState, SanctionKind } from '../../db/tables/moderation.ts';
import type { Sanction } from '../../db/tables.ts';
import { shortenAroundLinks } from '../../platform/links.ts';
import { listOf, oneLine } from '../../platform/text.ts';
import type { OrderDetail, SanctionDetail } from './queries.ts';

const IN_GAME_LENGTH = 200;

/** What the game shows the player. */
export function inGameText({ kind, reason }: Pick<Sanction, 'kind' | 'reason'>): string {
  const text = shortenAroundLinks(oneLine(reason), IN_GAME_LENGTH);
  return kind === 'warn' ? `Warning: ${text}` : text;
}

/** What one server did, as plain text to follow its name. */
export function orderText(kind: SanctionKind, { state, error, game }: OrderDetail): string {
  const { title, consoleName } = adapterFor(game);
  const [done, undone] = kind === 'kick' ? ['kicked', 'not kicked'] : ['shown in game', 'not shown'];
  const texts: Record<OrderState, string> = {
    waiting: 'waiting for the server',
    sending: 'waiting for the server',
    done,
    absent: 'not online there',
    failed: `${undone}. ${error ?? 'The game refused.'}`,
    unconfirmed: `sent, but not confirmed. ${error ?? 'The server did not answer in time.'}`,
    unreachable: `${undone}, and it will not be sent later. ${error ?? 'The server did not answer in time.'}`,
    no_console: `${undone}. It has no ${consoleName} connection, which /server edit adds.`,
    unsupported: `${undone}. ${title} has no private messages.`,
  };
  return texts[state];
}

export function ordersIn({ orders }: SanctionDetail, ...states: OrderState[]): OrderDetail[] {
  return orders.filter(({ state }) => states.includes(state));
}

/** How it went on the whole, as plain text. */
export function outcomeText(sanction: SanctionDetail): string {
  const names = (orders: OrderDetail[]): string => listOf(orders.map(({ serverName }) => serverName));
  const isKick = sanction.kind === 'kick';
  const done = ordersIn(sanction, 'done');
  if (done.length > 0) return `${isKick ? 'Kicked from' : 'Shown in game on'} ${names(done)}`;
  const unsure = ordersIn(sanction, 'waiting', 'sending', 'unconfirmed');
  if (unsure.length > 0) return `Not confirmed by ${names(unsure)}`;
  return isKick ? 'Nobody was kicked' : 'Not shown in game';
}
