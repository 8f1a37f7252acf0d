import { type RawBuilder, sql } from 'kysely';
import { suspendingIds } from '../../access/held-ids.ts';
import type { Db, Org } from '../../db/tables.ts';
import { type AutoRole, autoRolesOf } from './guards.ts';

type Members = RawBuilder<{ discordId: string }>;

// `offset 0` has each subquery run as an index lookup, whatever the planner knows of the tables.
const playersOf = (org: Org, discordIds: readonly string[]): RawBuilder<unknown> => sql`
  unnest(${discordIds}::text[]) as asked
  cross join lateral (select id from players where org_id = ${org.id} and discord_id = asked offset 0) player`;

const linked = (org: Org, discordIds: readonly string[]): Members => sql`
  select asked as discord_id from ${playersOf(org, discordIds)}
  cross join lateral (
    select verified from accounts where player_id = player.id
    union all select false from accounts where claimant_id = player.id offset 0
  ) account
  where verified or not ${org.requireVerified}`;

/**
 * Everyone can see the role, so it goes only by bans that are surely the member's own: on them, or on an account
 * that they proved, even if they then unlink it. An id that they only claim may be a stranger's.
 */
function banned(org: Org, discordIds: readonly string[]): Members {
  const holds = sql`org_id = ${org.id} and status = 'active' and not shadow`;
  return sql`
    select asked as discord_id from unnest(${discordIds}::text[]) as asked
    cross join lateral (select * from org_bans where identifier_value = asked offset 0) ban
    where identifier_type = 'discord_id' and ${holds}
    union
    select asked from ${playersOf(org, discordIds)}
    cross join lateral (${suspendingIds(sql`player.id`)} offset 0) own
    cross join lateral (select * from ban_identifiers where value = own.value offset 0) cover
    cross join lateral (select * from org_bans where id = cover.ban_id offset 0) ban
    where cover.type = own.type and not cover.removed and identifier_type <> 'discord_id' and ${holds}`;
}

const QUERIES: Record<AutoRole, typeof linked> = { 'linked-role': linked, 'banned-role': banned };

/** By the id of each auto role that is set: which of these members should hold it. */
export async function wantedHolders(
  db: Db,
  org: Org,
  discordIds: readonly string[],
): Promise<Map<string, Set<string>>> {
  const wanted = new Map<string, Set<string>>();
  for (const { option, roleId } of autoRolesOf(org)) {
    const { rows } = await QUERIES[option](org, discordIds).execute(db);
    wanted.set(roleId, new Set(rows.map(({ discordId }) => discordId)));
  }
  return wanted;
}

/** Everyone who holds an auto role or could be due one. */
export async function allCandidates(db: Db, org: Org): Promise<string[]> {
  const { rows } = await sql<{ discordId: string }>`
    ${changedAfter(org, -1)} union select discord_id from auto_role_holders where org_id = ${org.id}
  `.execute(db);
  return rows.map(({ discordId }) => discordId);
}

/** Those whose links or bans may have changed since the org had this revision. */
export async function candidatesSince(db: Db, org: Org, revision: number): Promise<string[]> {
  return (await changedAfter(org, revision).execute(db)).rows.map(({ discordId }) => discordId);
}

// A ban on a member with no player, or on an account that they have unlinked, changes no player's revision.
const changedAfter = (org: Org, revision: number): Members => sql`
  select discord_id from players where org_id = ${org.id} and discord_id is not null and revision > ${revision}
  union
  select identifier_value from org_bans
  where org_id = ${org.id} and identifier_type = 'discord_id' and revision > ${revision}
  union
  select discord_id from former_links join players on players.id = player_id
  where former_links.org_id = ${org.id} and discord_id is not null and exists (
    select from ban_identifiers cover join org_bans on org_bans.id = ban_id
    where cover.value = former_links.value and org_bans.org_id = ${org.id} and org_bans.revision > ${revision})`;
