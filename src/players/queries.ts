import type { GameId } from '../../adapters/adapter.ts';
import { oneOf, slices } from '../db/sql.ts';
import type { Db, Player } from '../db/tables.ts';
import { idKey } from '../identifiers/key.ts';
import { type Identifier, isGameId } from '../identifiers/parse.ts';

/**
 * A game id, with its account. A member owns an account once they have proved it or staff have linked it. One who
 * only typed the id in is its claimant, and may be a stranger. No account has both.
 */
export interface HeldId extends GameId {
  accountId: string;
  /** The owner's player or, when no member owns the account, a player that stands for the account alone. */
  playerId: string;
  /** The owner's. */
  discordId: string | null;
  /** The owner's. */
  username: string | null;
  claimantDiscordId: string | null;
  claimantName: string | null;
  /** When the owner or the claimant linked it. */
  linkedAt: Date | null;
  verified: boolean;
  /** As last seen in game. */
  name: string | null;
}

/** The owner or else the claimant: whose perks the account gets, and whom to tell about it. */
export function linkedMemberOf({ discordId, claimantDiscordId }: HeldId): string | null {
  return discordId ?? claimantDiscordId;
}

function heldIds(db: Db, column: string, values: readonly string[], orgId: string): Promise<HeldId[]> {
  return db
    .selectFrom('identifiers')
    .innerJoin('accounts', 'accounts.id', 'identifiers.accountId')
    .innerJoin('players', 'players.id', 'accounts.playerId')
    .leftJoin('players as claimant', 'claimant.id', 'accounts.claimantId')
    .select(['type', 'value', 'accountId', 'playerId', 'linkedAt', 'verified', 'name'])
    .select(['players.discordId', 'players.username'])
    .select(['claimant.discordId as claimantDiscordId', 'claimant.username as claimantName'])
    .where(column.startsWith('claimant.') ? 'claimant.orgId' : 'players.orgId', '=', orgId)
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

/** Not the ids that they only claim. */
export function idsOfPlayers(db: Db, orgId: string, playerIds: readonly string[]): Promise<HeldId[]> {
  return heldIds(db, 'players.id', playerIds, orgId);
}

export function idsOwnedBy(db: Db, orgId: string, discordIds: readonly string[]): Promise<HeldId[]> {
  return heldIds(db, 'players.discordId', discordIds, orgId);
}

export function idsClaimedBy(db: Db, orgId: string, discordIds: readonly string[]): Promise<HeldId[]> {
  return heldIds(db, 'claimant.discordId', discordIds, orgId);
}

/** What the members own, and then what they only claim. */
export async function idsLinkedBy(db: Db, orgId: string, discordIds: readonly string[]): Promise<HeldId[]> {
  return [...(await idsOwnedBy(db, orgId, discordIds)), ...(await idsClaimedBy(db, orgId, discordIds))];
}

/** The person behind a Discord id or a game id, who is never its claimant. An address or a name is nobody. */
export async function findPlayer(db: Db, orgId: string, identifier: Identifier): Promise<Player | undefined> {
  const players = db.selectFrom('players').selectAll().where('orgId', '=', orgId);
  if (identifier.type === 'discord_id')
    return players.where('discordId', '=', identifier.value).executeTakeFirst();
  const held = isGameId(identifier) ? await lookUpId(db, orgId, identifier) : undefined;
  return held && players.where('id', '=', held.playerId).executeTakeFirst();
}

/** The identifier, and every other that is known to be the same person's. It crosses no claim, in either direction. */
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

/** `identifiersOfPerson` and the ids that the person claims. For showing: nothing is lifted or spared by these. */
export async function identifiersWithClaims(
  db: Db,
  orgId: string,
  identifier: Identifier,
): Promise<Identifier[]> {
  const own = await identifiersOfPerson(db, orgId, identifier);
  const member = own.find(({ type }) => type === 'discord_id');
  return member ? [...own, ...(await idsClaimedBy(db, orgId, [member.value]))] : own;
}
