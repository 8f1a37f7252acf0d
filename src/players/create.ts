import { randomUUID } from 'node:crypto';
import type { GameId } from '../../adapters/adapter.ts';
import type { Change } from '../access/change.ts';
import { insertMany } from '../db/sql.ts';
import type { Player } from '../db/tables.ts';
import { distinctIds, idKey } from '../identifiers/key.ts';
import { type HeldId, lookUpIds } from './queries.ts';

/** The player for a Discord user, made if need be. */
export function ensureMember(
  { db, org, now }: Change,
  discordId: string,
  username?: string,
): Promise<Player> {
  return db
    .insertInto('players')
    .values({ orgId: org.id, discordId, username, createdAt: now })
    .onConflict((row) => row.columns(['orgId', 'discordId']).doUpdateSet({ discordId, username }))
    .returningAll()
    .executeTakeFirstOrThrow();
}

/** Each id's account, in the order given. A new id gets an account, and a player with no Discord id, of its own. */
export async function ensureAccounts(
  tx: Change,
  ids: readonly (GameId & { name?: string })[],
): Promise<HeldId[]> {
  const { db, org, now } = tx;
  const held = await lookUpIds(db, org.id, ids);
  const names = new Map(ids.map((id) => [idKey(id), id.name]));
  const made = distinctIds(ids)
    .filter((id) => !held.has(idKey(id)))
    .map((id) => ({
      ...id,
      accountId: randomUUID(),
      playerId: randomUUID(),
      discordId: null,
      username: null,
      claimantDiscordId: null,
      claimantName: null,
      linkedAt: null,
      verified: false,
      name: names.get(idKey(id)) ?? null,
    }));
  const orgId = org.id;
  await insertMany(
    db,
    'players',
    made.map(({ playerId }) => ({ id: playerId, orgId, createdAt: now })),
  );
  await insertMany(
    db,
    'accounts',
    made.map(({ accountId, playerId, name }) => ({ id: accountId, orgId, playerId, name })),
  );
  await insertMany(
    db,
    'identifiers',
    made.map(({ type, value, accountId }) => ({ orgId, type, value, accountId })),
  );
  for (const id of made) held.set(idKey(id), id);
  return ids.flatMap((id) => held.get(idKey(id)) ?? []);
}

export async function ensureAccount(tx: Change, id: GameId): Promise<HeldId> {
  const [held] = await ensureAccounts(tx, [id]);
  if (!held) throw new Error(`No account was made for a ${id.type}.`);
  return held;
}
