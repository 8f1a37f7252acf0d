import { type RawBuilder, sql } from 'kysely';
import type { View } from '../../access/change.ts';
import type { Ban, Row } from '../../db/tables.ts';
import { showIdentifier } from '../../identifiers/show.ts';
import { DAY, later } from '../../platform/clock.ts';
import { userMention } from '../../platform/markdown.ts';

/** A member in Discord, or a player who signed in with Steam on the appeal page. Exactly one is set. */
export type Appellant = Pick<Row<'appeals'>, 'discordId' | 'steamId'>;

/** Their Discord id or Steam id. */
export const idOfAppellant = ({ discordId, steamId }: Appellant): string => discordId ?? steamId ?? '';

export function showAppellant(appellant: Appellant): string {
  if (appellant.discordId) return userMention(appellant.discordId);
  return `${showIdentifier({ type: 'steam_id', value: idOfAppellant(appellant) })} (signed in with Steam)`;
}

/**
 * A condition on `appeals`: that this person made it, by either way in. Only an owned account joins the two, or a
 * stranger who claimed the id could use up its player's appeal.
 */
export function madeBy(orgId: string, { discordId, steamId }: Appellant): RawBuilder<boolean> {
  const owned = sql`from players join accounts on player_id = players.id join identifiers on account_id = accounts.id
    where players.org_id = ${orgId} and identifiers.org_id = ${orgId} and type = 'steam_id'`;
  return discordId
    ? sql`(discord_id = ${discordId} or steam_id = any(array(select value ${owned} and players.discord_id = ${discordId})))`
    : sql`(steam_id = ${steamId} or discord_id = (select players.discord_id ${owned} and value = ${steamId}))`;
}

/** Why someone may not appeal a ban just now. */
export type Obstacle = { kind: 'pending' } | { kind: 'rejected'; reason: string; until: Date };

export async function obstacleTo(
  { db, org, now }: View,
  ban: Pick<Ban, 'id'>,
  appellant: Appellant,
): Promise<Obstacle | undefined> {
  const appeals = await db
    .selectFrom('appeals')
    .selectAll()
    .where('banId', '=', ban.id)
    .where(madeBy(org.id, appellant))
    .orderBy('createdAt', 'desc')
    .execute();
  if (appeals.some(({ status }) => status === 'pending')) return { kind: 'pending' };
  const rejected = appeals.find(({ status }) => status === 'rejected');
  const until = rejected?.decidedAt && later(rejected.decidedAt, org.appealWaitDays * DAY);
  return until && until > now
    ? { kind: 'rejected', reason: rejected.decisionReason ?? '', until }
    : undefined;
}
