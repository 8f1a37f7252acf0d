import { sql } from 'kysely';
import { authorityOf } from '../access/authority.ts';
import type { View } from '../access/change.ts';
import { provedIds } from '../access/held-ids.ts';
import { atLeast, type Level, lower } from '../access/levels.ts';
import { keyOfName } from '../db/sql.ts';
import type { Ban, Db, Org } from '../db/tables.ts';
import type { Identifier } from '../identifiers/parse.ts';
import { lookUpIds } from '../players/queries.ts';

// A ban on a name or an address catches whoever uses it, so its guard is applied again at each kick.

export const isWide = (type: Identifier['type']): boolean => type === 'name' || type === 'ip';

/** The members with a proved account that was last seen under this name, or was seen at exactly this address. */
export async function provedPlayersAt({ db, org }: View, { type, value }: Identifier): Promise<string[]> {
  const accountIds =
    type === 'name'
      ? sql`select id from accounts where org_id = ${org.id} and last_seen_at is not null and name_key = ${keyOfName(value)}`
      : sql`select account_id from addresses where address = ${value}`;
  const { rows } = await sql<{ discordId: string }>`
    select distinct discord_id from identifiers seen
    join accounts seen_account on seen_account.id = seen.account_id
    join players on players.id = seen_account.player_id
    where seen.org_id = ${org.id} and seen.account_id in (${accountIds}) and discord_id is not null
      and (seen.type, seen.value) in (${provedIds(sql`players.id`)})
  `.execute(db);
  return rows.map(({ discordId }) => discordId);
}

/**
 * Whether the player with these ids is staff whom the ban's maker could not ban in person. With no `ban`, it is
 * one that a server keeps, which a moderator could have put there.
 */
export async function isSparedBy(
  db: Db,
  orgId: string,
  ids: readonly Identifier[],
  ban?: Ban,
): Promise<boolean> {
  const held = [...(await lookUpIds(db, orgId, ids)).values()];
  const discordId = held.find((id) => id.discordId)?.discordId;
  if (!discordId) return false;
  const org = await db.selectFrom('orgs').selectAll().where('id', '=', orgId).executeTakeFirstOrThrow();
  const { rank } = await authorityOf(db, org, discordId);
  return rank !== 'member' && atLeast(rank, ban ? await makersLevel(db, org, ban) : 'moderator');
}

/** What its maker can do now, and no more than the key that it came by. */
async function makersLevel(db: Db, org: Org, ban: Ban): Promise<Level> {
  // An imported ban may name someone from the file as its maker, but a manager brought it in.
  if (ban.importId) return 'manager';
  if (!ban.createdById) return 'member';
  const { level } = await authorityOf(db, org, ban.createdById);
  const key = await db
    .selectFrom('audit')
    .innerJoin('apiKeys', 'apiKeys.id', 'apiKeyId')
    .select('apiKeys.level')
    .where((eb) => eb.and({ resourceId: ban.id, action: 'ban_created' }))
    .executeTakeFirst();
  return lower(level, key?.level ?? level);
}
