import type { GameId } from '../../adapters/adapter.ts';
import { oneOf, slices } from '../db/sql.ts';
import type { Db, Player } from '../db/tables.ts';
import { idKey } from '../identifiers/key.ts';
import { type Identifier, isGameId } from '../identifiers/parse.ts';

/** A game id, with its account and that account's holder. */
export interface HeldId extends GameId {
  accountId: string;
  playerId: string;
  discordId: string | null;
  username: string | null;
  verified: boolean;
  /** As last seen in game. */
  name: string | null;
}

function heldIds(db: Db, column: string, values: readonly string[], orgId: string): Promise<HeldId[]> {
  return db
    .selectFrom('identifiers')
    .innerJoin('accounts', 'accounts.id', 'identifiers.accountId')
    .innerJoin('players', 'players.id', 'accounts.playerId')
    .select(['type', 'value', 'accountId', 'playerId', 'discordId', 'username', 'verified', 'name'])
    .where('players.orgId', '=', orgId)
    .where(oneOf(column, values))
    .orderBy('type', 'desc')
    .orderBy('value')
    .execute();
}

/** The ids that the org knows, by `idKey`. */
export async function lookUpIds(
  db: Db,
  orgId: string,
  ids: readonly Identifier[],
): Promise<Map<string, HeldId>> {
  const found = new Map<string, HeldId>();
  for (const slice of slices(ids)) {
    const values = slice.map(({ value }) => value);
    for (const row of await heldIds(db, 'identifiers.value', values, orgId)) found.set(idKey(row), row);
  }
  return found;
}

export async function lookUpId(db: Db, orgId: string, id: Identifier): Promise<HeldId | undefined> {
  return (await lookUpIds(db, orgId, [id])).get(idKey(id));
}

export function idsOfAccounts(db: Db, orgId: string, accountIds: readonly string[]): Promise<HeldId[]> {
  return heldIds(db, 'accounts.id', accountIds, orgId);
}

export function idsOfPlayers(db: Db, orgId: string, playerIds: readonly string[]): Promise<HeldId[]> {
  return heldIds(db, 'players.id', playerIds, orgId);
}

export function idsOfMembers(db: Db, orgId: string, discordIds: readonly string[]): Promise<HeldId[]> {
  return heldIds(db, 'players.discordId', discordIds, orgId);
}

/** The person behind a Discord id or a game id. An address or a name is nobody. */
export async function findPlayer(db: Db, orgId: string, identifier: Identifier): Promise<Player | undefined> {
  const players = db.selectFrom('players').selectAll().where('orgId', '=', orgId);
  if (identifier.type === 'discord_id')
    return players.where('discordId', '=', identifier.value).executeTakeFirst();
  const held = isGameId(identifier) ? await lookUpId(db, orgId, identifier) : undefined;
  return held && players.where('id', '=', held.playerId).executeTakeFirst();
}

/** The identifier, and every other that the same person holds. */
export async function identifiersOfPerson(
  db: Db,
  orgId: string,
  identifier: Identifier,
): Promise<Identifier[]> {
  const player = await findPlayer(db, orgId, identifier);
  if (!player) return [identifier];
  const ids: Identifier[] = await idsOfPlayers(db, orgId, [player.id]);
  return player.discordId ? [{ type: 'discord_id', value: player.discordId }, ...ids] : ids;
}
