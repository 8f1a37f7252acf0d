import { sql } from 'kysely';
import { outranksMaker } from '../access/ban-makers.ts';
import type { View } from '../access/change.ts';
import { provedIds } from '../access/held-ids.ts';
import { keyOfName } from '../db/sql.ts';
import type { Ban, Db } from '../db/tables.ts';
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

/** Whether the player with these ids has proved to be staff whom the ban's maker could not ban in person. */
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
  return outranksMaker(db, org, discordId, ban);
}
