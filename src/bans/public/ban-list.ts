import { type RawBuilder, sql } from 'kysely';
import type { GameId } from '../../../adapters/adapter.ts';
import type { App } from '../../db/app.ts';
import { anyFound, findText } from '../../db/search/find.ts';
import { REASONS } from '../../db/search/sources.ts';
import { contains } from '../../db/sql.ts';
import type { Ban, Db, Org } from '../../db/tables.ts';
import { isGameId, parseIdentifier } from '../../identifiers/parse.ts';
import { cursorNumber, type Page, type PageRequest, toPage } from '../../platform/page.ts';
import { readBareId } from '../../players/bare-ids.ts';
import { findNamesakes } from '../../players/namesakes.ts';
import { findCommunity, noSuchCommunity } from './community.ts';
import { redacted } from './redact.ts';

export interface PublicBan extends Pick<Ban, 'number' | 'reason' | 'bannedAt' | 'expiresAt'> {
  /** The name is the one last seen in game. */
  player: GameId & { name: string | null };
}

export interface PublicBanList extends Page<PublicBan> {
  org: Org;
  /** So many players have the text in their name that only some were looked up. */
  partial: boolean;
}

/** An id that a banned member only claimed may be an innocent player's. */
const LISTED_ID = sql`not cover.removed and not cover.claimed`;

/**
 * The org's own active bans, newest first, each under a game id that it covers. So a ban on an address, a name or
 * a Discord account alone is not in it. Nor is a shadow ban, a feed's, or one on a player who was forgotten.
 */
export async function listPublicBans(
  app: App,
  { orgId, text, cursor, limit }: PageRequest & { orgId: string; text?: string | undefined },
): Promise<PublicBanList> {
  const org = await findCommunity(app, orgId);
  if (!org.publicBans) throw noSuchCommunity();
  const { matches, partial } = await search(app.db, org, text);
  const before = cursor === undefined ? sql`true` : sql`number < ${cursorNumber(cursor)}::bigint`;
  // `offset 0` keeps the bans in order for the join, which then stops at the limit.
  const { rows } = await sql<Omit<PublicBan, 'player'> & PublicBan['player']>`
    select number, ${redacted('reason')} as reason, banned_at, expires_at, type, value, (
      select name from identifiers join accounts on accounts.id = account_id
      where (identifiers.org_id, identifiers.type, identifiers.value) = (${org.id}, shown.type, shown.value)
    ) as name
    from (
      select ban.*, shown.* from (
        select id, number, reason, banned_at, expires_at, identifier_value from org_bans
        where org_id = ${org.id} and status = 'active' and not shadow and feed_id is null
          and (expires_at is null or expires_at > ${app.clock.now()}) and ${before} and ${matches}
        order by number desc offset 0
      ) ban
      cross join lateral (
        select type, value from ban_identifiers cover where ban_id = ban.id and ${LISTED_ID}
        order by value = ban.identifier_value desc, type desc, value limit 1
      ) shown
      where not exists (select from bans_to_scrub where ban_id = ban.id)
      order by number desc limit ${limit + 1}
    ) shown
    order by number desc
  `.execute(app.db);
  const bans = rows.map(({ type, value, name, ...ban }) => ({ ...ban, player: { type, value, name } }));
  return { org, partial, ...toPage(bans, limit, ({ number }) => number) };
}

/** It matches only what the list may show, or a visitor could find out the rest by trying. */
async function search(
  db: Db,
  org: Org,
  text: string | undefined,
): Promise<{ matches: RawBuilder<unknown>; partial: boolean }> {
  if (!text) return { matches: sql`true`, partial: false };
  if (/^#\d{1,9}$/.test(text)) return { matches: sql`number = ${Number(text.slice(1))}`, partial: false };
  const parsed = parseIdentifier(text);
  if (parsed.ok && isGameId(parsed.identifier)) {
    const { type, value } = (await readBareId(db, org.id, text)) ?? parsed.identifier;
    const covering = sql`select ban_id from ban_identifiers cover where value = ${value} and type = ${type} and ${LISTED_ID}`;
    return { matches: sql`id = any(array(${covering}))`, partial: false };
  }
  const { banIds, partial } = await bansByName(db, org, text);
  const inReason = anyFound('id', [await findText(db, org.id, REASONS, text)], banIds);
  // `case` has the cheap test run first.
  const shown = sql`case when id in (select unnest(${banIds}::uuid[])) then true
    when ${contains('reason', text)} then ${contains(redacted('reason'), text)} end`;
  return { matches: sql`${inReason} and ${shown}`, partial };
}

async function bansByName(db: Db, org: Org, text: string): Promise<{ banIds: string[]; partial: boolean }> {
  const { accountIds, partial } = await findNamesakes(db, org.id, text);
  const { rows } = await sql<{ banId: string }>`
    select cover.ban_id from unnest(${accountIds}::uuid[]) as asked
    cross join lateral (select * from identifiers where account_id = asked offset 0) own
    cross join lateral (select * from ban_identifiers where value = own.value offset 0) cover
    where cover.type = own.type and ${LISTED_ID}
  `.execute(db);
  return { banIds: rows.map(({ banId }) => banId), partial };
}
