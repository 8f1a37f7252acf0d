import { type RawBuilder, sql } from 'kysely';
import type { Db } from '../db/tables.ts';
import type { Identifier } from '../identifiers/parse.ts';

// Which game ids count as a member's when power is checked. Each fragment selects `type` and `value`.

type Sql = RawBuilder<unknown>;

/** The ids that the player is known to own. Only these shield staff from a ban, or suspend them by one. */
export const provedIds = (playerId: Sql): Sql => sql`
  select type, value from accounts join identifiers on account_id = accounts.id
  where accounts.player_id = ${playerId}`;

/** The proved ids that the player unlinked under a ban. Until it ends, it holds against them as if they had not. */
export const droppedIds = (playerId: Sql): Sql => sql`
  select type, value from former_links where player_id = ${playerId} and suspends`;

/** A ban on one of these suspends the player. */
export const suspendingIds = (playerId: Sql): Sql =>
  sql`${provedIds(playerId)} union all ${droppedIds(playerId)}`;

/** Every id that the player calls theirs, or did until it was unlinked. They may not touch a ban on one. */
export const ownIds = (playerId: Sql): Sql => sql`
  select type, value from accounts join identifiers on account_id = accounts.id
  where accounts.player_id = ${playerId} or accounts.claimant_id = ${playerId}
  union all select type, value from former_links where player_id = ${playerId}`;

/** For the `type` and `value` of the row with this alias. */
const isBanned = (orgId: string, alias: string): Sql => sql`exists (
  select from ban_identifiers cover join org_bans on org_bans.id = cover.ban_id
  where (cover.value, cover.type) = (${sql.ref(`${alias}.value`)}, ${sql.ref(`${alias}.type`)}) and not cover.removed
    and org_bans.org_id = ${orgId} and status = 'active')`;

/** An array of a member's Discord id and the values of their `ownIds`. Empty for the bot itself. */
export const valuesOfCaller = (orgId: string, discordId: string | null): Sql => sql`array(
  select ${discordId}::text where ${discordId}::text is not null
  union all select own.value from players cross join lateral (${ownIds(sql`players.id`)}) own
  where players.org_id = ${orgId} and discord_id = ${discordId})`;

/**
 * Call before a member loses these ids. What they drop themselves is always remembered. What is taken from them is
 * remembered only if it is banned, as their own second Discord account could be the taker.
 */
export async function rememberLinks(
  db: Db,
  orgId: string,
  { discordId, ids, ownAct }: { discordId: string; ids: readonly { value: string }[]; ownAct: boolean },
): Promise<void> {
  const playerId = sql`players.id`;
  const banned = isBanned(orgId, 'own');
  await sql`
    insert into former_links (player_id, org_id, type, value, suspends)
    select distinct players.id, players.org_id, own.type, own.value,
      ${ownAct} and ${banned} and (own.type, own.value) in (${provedIds(playerId)})
    from players cross join lateral (${ownIds(playerId)}) own
    where players.org_id = ${orgId} and discord_id = ${discordId} and own.value = any(${ids.map(({ value }) => value)})
      and (${ownAct} or ${banned})
    on conflict (player_id, value, type) do update set suspends = former_links.suspends or excluded.suspends
  `.execute(db);
}

export async function idsDroppedBy(db: Db, orgId: string, discordId: string): Promise<Identifier[]> {
  const playerId = sql`(select id from players where org_id = ${orgId} and discord_id = ${discordId})`;
  return (await sql<Identifier>`${droppedIds(playerId)}`.execute(db)).rows;
}

/** Call after bans end. A later ban on a dropped id is not its former owner's, or anyone could suspend them by it. */
export async function releaseDroppedIds(db: Db, orgId: string): Promise<void> {
  await sql`
    update former_links set suspends = false
    where org_id = ${orgId} and suspends and not ${isBanned(orgId, 'former_links')}
  `.execute(db);
}
