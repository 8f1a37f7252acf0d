import { type RawBuilder, sql } from 'kysely';
import type { Actor } from '../../access/actor.ts';
import { type View, view } from '../../access/change.ts';
import type { App } from '../../db/app.ts';
import { oneOf, sameName } from '../../db/sql.ts';
import type { OrderState } from '../../db/tables/moderation.ts';
import type { Sanction } from '../../db/tables.ts';
import { idKey } from '../../identifiers/key.ts';
import type { Identifier } from '../../identifiers/parse.ts';
import { groupBy } from '../../platform/group-by.ts';
import { identifiersOfPerson, idsClaimedBy, lookUpIds } from '../../players/queries.ts';
import { identifierOf } from '../queries.ts';
import { stateOf } from './orders.ts';

/** What one server did about a kick or a warning. */
export interface OrderDetail {
  serverId: string | null;
  serverName: string;
  game: string;
  state: OrderState;
  error: string | null;
}

export interface SanctionDetail extends Sanction {
  playerName: string | null;
  /** None when there was no game id to look for, or no server. */
  orders: OrderDetail[];
}

/** For a table with `identifier_type` and `identifier_value`. */
export function isOnAny(identifiers: readonly Identifier[]): RawBuilder<boolean> {
  const values = identifiers.map(({ value }) => value);
  return sql<boolean>`(${oneOf('identifierValue', values)}
    and identifier_type || ':' || identifier_value = any(${identifiers.map(idKey)}))`;
}

export async function describeSanctions(
  { db, org, now }: View,
  sanctions: readonly Sanction[],
): Promise<SanctionDetail[]> {
  const ids = sanctions.map(({ id }) => id);
  const rows = await db
    .selectFrom('sanctionOrders')
    .selectAll()
    .where(oneOf('sanctionId', ids))
    .orderBy('id')
    .execute();
  const orders = groupBy(rows, (row) => row.sanctionId);
  const held = await lookUpIds(db, org.id, sanctions.map(identifierOf));
  return sanctions.map((sanction) => ({
    ...sanction,
    playerName: held.get(idKey(identifierOf(sanction)))?.name ?? null,
    orders: (orders.get(sanction.id) ?? []).map((order) => {
      const { serverId, serverName, game, error } = order;
      return { serverId, serverName, game, error, state: stateOf(order, now) };
    }),
  }));
}

/** The same kicks and warnings as they are now, leaving out any whose player was forgotten. */
export async function sanctionsById(seen: View, ids: readonly string[]): Promise<SanctionDetail[]> {
  const query = seen.db.selectFrom('sanctions').selectAll().where('orgId', '=', seen.org.id);
  return describeSanctions(seen, await query.where(oneOf('id', ids)).execute());
}

export async function refreshSanction<Known extends SanctionDetail>(
  app: App,
  actor: Actor,
  known: Known,
): Promise<Known> {
  const [current] = await sanctionsById(await view(app, actor, 'viewer'), [known.id]);
  return current ? { ...known, ...current } : { ...known, dm: null };
}

/** Newest first. */
export function sanctionsOn(
  { db, org }: View,
  identifiers: readonly Identifier[],
  limit: number,
): Promise<Sanction[]> {
  return db
    .selectFrom('sanctions')
    .selectAll()
    .where('orgId', '=', org.id)
    .where(isOnAny(identifiers))
    .orderBy('createdAt', 'desc')
    .orderBy('id')
    .limit(limit)
    .execute();
}

/**
 * How many kicks and warnings for this reason count on its ladder. A `/kick` that removed nobody does not, or trying
 * again would climb it. Nor does what a claimed account had before the claim.
 */
export async function countSanctions(
  { db, org }: View,
  identifier: Identifier,
  reason: string,
): Promise<number> {
  const own = await identifiersOfPerson(db, org.id, identifier);
  const claimed = identifier.type === 'discord_id' ? await idsClaimedBy(db, org.id, [identifier.value]) : [];
  const claimedAt = new Map(claimed.map((id) => [idKey(id), id.linkedAt]));
  const rows = await db
    .selectFrom('sanctions')
    .select(['identifierType', 'identifierValue', 'createdAt'])
    .where('orgId', '=', org.id)
    .where(isOnAny([...own, ...claimed]))
    .where(sameName('reason', reason))
    .where(sql<boolean>`(kind = 'warn' or by_ladder
      or exists (select from sanction_orders where sanction_id = sanctions.id and state = 'done'))`)
    .execute();
  return rows.filter((row) => row.createdAt >= (claimedAt.get(idKey(identifierOf(row))) ?? row.createdAt))
    .length;
}
