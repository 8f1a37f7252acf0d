import { type RawBuilder, sql } from 'kysely';
import type { Db } from '../db/tables.ts';

// Which game ids count as a member's when power is checked. Each fragment selects `type` and `value`.

type Sql = RawBuilder<unknown>;

/** The ids that the player is known to own. Only these shield staff from a ban, or suspend them by one. */
export const provedIds = (playerId: Sql): Sql => sql`
  select type, value from accounts join identifiers on account_id = accounts.id
  where accounts.player_id = ${playerId}`;

/** A ban on one of these suspends the player: unlinking a banned account does not bring a level back. */
export const suspendingIds = (playerId: Sql): Sql => sql`
  ${provedIds(playerId)} union all select type, value from former_links where player_id = ${playerId} and suspends`;

/** Every id that the player calls theirs, or did until it was unlinked. They may not touch a ban on one. */
export const ownIds = (playerId: Sql): Sql => sql`
  select type, value from accounts join identifiers on account_id = accounts.id
  where accounts.player_id = ${playerId} or accounts.claimant_id = ${playerId}
  union all select type, value from former_links where player_id = ${playerId}`;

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
  const banned = sql`exists (
    select from ban_identifiers cover join org_bans on org_bans.id = cover.ban_id
    where cover.value = own.value and cover.type = own.type and not cover.removed
      and org_bans.org_id = players.org_id and status = 'active')`;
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
