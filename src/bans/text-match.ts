import { type RawBuilder, type SqlBool, sql } from 'kysely';
import type { View } from '../access/change.ts';
import { contains, keyOfName } from '../db/sql.ts';
import { findFormerNames } from '../players/former-names.ts';

/** Conditions on `org_bans` and on server-only `ban_entries`. */
export interface TextMatch {
  bans: RawBuilder<SqlBool>;
  serverOnly: RawBuilder<SqlBool>;
  /** So many players have the text in their name that only some were looked up. */
  partial: boolean;
}

/** Looking up the bans of everyone with an "e" in their name would take seconds. */
const MOST_NAMESAKES = 300;

/** Finds the text in a ban's number, id or reason, or in the names of the players that it covers. */
export async function matchText(seen: View, text: string): Promise<TextMatch> {
  const number = /^#?(\d{1,9})$/.exec(text)?.[1];
  if (number && text.startsWith('#'))
    return { bans: sql`number = ${Number(number)}`, serverOnly: sql`false`, partial: false };
  const { banIds, partial } = await bansOfNamesakes(seen, text);
  const conditions = [
    contains('orgBans.reason', text),
    // As a subquery the ids are hashed, where `= any` would go through them all for each ban.
    ...(banIds.length > 0 ? [sql`org_bans.id in (select unnest(${banIds}::uuid[]))`] : []),
    sql`identifier_type = 'name' and strpos(name_key(identifier_value), ${keyOfName(text)}) > 0`,
    // Addresses are left out, or a viewer could find one out digit by digit.
    ...(/^[\da-f]{4,}$/i.test(text)
      ? [sql`strpos(identifier_value, ${text.toLowerCase()}) > 0 and identifier_type <> 'ip'`]
      : []),
    ...(number ? [sql`number = ${Number(number)}`] : []),
  ];
  return {
    bans: sql`(${sql.join(conditions, sql` or `)})`,
    serverOnly: sql`(${contains('playerName', text)} or ${contains('reason', text)})`,
    partial,
  };
}

async function bansOfNamesakes(seen: View, text: string): Promise<{ banIds: string[]; partial: boolean }> {
  const { db, org } = seen;
  const accountsWhere = async (matches: RawBuilder<unknown>): Promise<string[]> => {
    const { rows } = await sql<{ id: string }>`
      select id from accounts where org_id = ${org.id} and name is not null and ${matches}
        order by online desc, last_seen_at desc nulls last limit ${MOST_NAMESAKES}
    `.execute(db);
    return rows.map(({ id }) => id);
  };
  const holding = await accountsWhere(sql`strpos(name_key, ${keyOfName(text)}) > 0`);
  const former = [...(await findFormerNames(seen, text)).keys()];
  const partial = holding.length >= MOST_NAMESAKES || former.length >= MOST_NAMESAKES;
  const exact = partial ? await accountsWhere(sql`name_key = ${keyOfName(text)}`) : [];
  const accountIds = [...holding, ...exact, ...former.slice(0, MOST_NAMESAKES)];
  // `offset 0` has each subquery run as an index lookup, whatever the planner knows of the tables.
  const { rows } = await sql<{ id: string }>`
    select cover.ban_id as id from unnest(${accountIds}::uuid[]) as asked
    cross join lateral (select * from identifiers where account_id = asked offset 0) own
    cross join lateral (select * from ban_identifiers where value = own.value offset 0) cover
    where cover.type = own.type and not cover.removed
    union all
    select ban.id from (
      select discord_id from players where org_id = ${org.id}
        and starts_with(lower(username), lower(${text.replace(/^@/, '')})) limit ${MOST_NAMESAKES}
    ) member
    cross join lateral (select * from org_bans where identifier_value = member.discord_id offset 0) ban
  `.execute(db);
  return { banIds: rows.map(({ id }) => id), partial };
}
