import { type RawBuilder, type SqlBool, sql } from 'kysely';
import type { View } from '../access/change.ts';
import { anyFound, findText, MOST_FOUND } from '../db/search/find.ts';
import { BANNED_IDS, REASONS } from '../db/search/sources.ts';
import { contains, keyOfName } from '../db/sql.ts';
import { findFormerNames } from '../players/former-names.ts';
import { findNamesakes, usernameStartsWith } from '../players/namesakes.ts';

/** Conditions on `org_bans` and on server-only `ban_entries`. */
export interface TextMatch {
  bans: RawBuilder<SqlBool>;
  serverOnly: RawBuilder<SqlBool>;
  /** So many players have the text in their name that only some were looked up. */
  partial: boolean;
}

/** Finds the text in a ban's number, id or reason, or in the names of the players that it covers. */
export async function matchText(seen: View, text: string): Promise<TextMatch> {
  const { db, org } = seen;
  const number = /^#?(\d{1,9})$/.exec(text)?.[1];
  if (number && text.startsWith('#'))
    return { bans: sql`number = ${Number(number)}`, serverOnly: sql`false`, partial: false };
  const { banIds, partial } = await bansOfNamesakes(seen, text);
  const { rows } = await sql<{ id: string }>`
    select id from org_bans
    where org_id = ${org.id} and identifier_type = 'name' and strpos(name_key(identifier_value), ${keyOfName(text)}) > 0
    union all select id from org_bans where org_id = ${org.id} and number = ${Number(number ?? 0)}
  `.execute(db);
  const found = [await findText(db, org.id, REASONS, text)];
  if (/^[\da-f]{4,}$/i.test(text)) found.push(await findText(db, org.id, BANNED_IDS, text));
  return {
    bans: anyFound('orgBans.id', found, [...banIds, ...rows.map(({ id }) => id)]),
    serverOnly: sql`(${contains('playerName', text)} or ${contains('reason', text)})`,
    partial,
  };
}

/** Looking up the bans of everyone with an "e" in their name would take seconds, so it may take only some. */
async function bansOfNamesakes(seen: View, text: string): Promise<{ banIds: string[]; partial: boolean }> {
  const { db, org } = seen;
  const named = await findNamesakes(db, org.id, text);
  const former = [...(await findFormerNames(seen, text)).keys()];
  const partial = named.partial || former.length >= MOST_FOUND;
  const accountIds = [...named.accountIds, ...former.slice(0, MOST_FOUND)];
  // `offset 0` has each subquery run as an index lookup, whatever the planner knows of the tables.
  const { rows } = await sql<{ id: string }>`
    select cover.ban_id as id from unnest(${accountIds}::uuid[]) as asked
    cross join lateral (select * from identifiers where account_id = asked offset 0) own
    cross join lateral (select * from ban_identifiers where value = own.value offset 0) cover
    where cover.type = own.type and not cover.removed
    union all
    select ban.id from (
      select discord_id from players where org_id = ${org.id} and ${usernameStartsWith(text)}
      order by lower(username) using ~<~ limit ${sql.lit(MOST_FOUND)}
    ) member
    cross join lateral (select * from org_bans where identifier_value = member.discord_id offset 0) ban
  `.execute(db);
  return { banIds: rows.map(({ id }) => id), partial };
}
