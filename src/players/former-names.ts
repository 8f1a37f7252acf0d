import { type RawBuilder, sql } from 'kysely';
import type { Change, View } from '../access/change.ts';
import type { Found } from '../db/search/find.ts';
import { json, keyOfName, oneOf } from '../db/sql.ts';
import type { Db, Row } from '../db/tables.ts';
import { nameKey } from '../identifiers/name.ts';

export type FormerName = Pick<Row<'formerNames'>, 'accountId' | 'name' | 'firstSeenAt' | 'lastSeenAt'>;

/** An account keeps this many of its earliest names, and as many of its latest. So renaming cannot bury a known one. */
const KEPT_AT_EACH_END = 100;
const TRIGRAM_LENGTH = 3;
const MOST_MATCHES = 500;

/** Gives accounts the names that they have now, and keeps those that they had. */
export async function renameAccounts(
  { db, now }: Change,
  named: readonly { id: string; name: string }[],
): Promise<void> {
  const given = [...new Map(named.map(({ id, name }) => [id, { id, name }])).values()];
  const { rows } = await sql<{ accountId: string }>`
    with changed as (
      select id, org_id, accounts.name as old_name, given.name as new_name, named_at,
        case when online then ${now} else coalesce(last_seen_at, ${now}) end as until
      from json_to_recordset(${json(given)}::text::json) as given (id uuid, name text) join accounts using (id)
      where accounts.name is distinct from given.name
    ), resumed as (
      delete from former_names using changed where account_id = changed.id and name = new_name
      returning account_id, first_seen_at
    ), renamed as (
      update accounts
      set name = new_name, named_at = case when account_id is null then ${now} else first_seen_at end
      from changed left join resumed on account_id = changed.id where accounts.id = changed.id
    )
    insert into former_names (account_id, org_id, name, first_seen_at, last_seen_at)
    select id, org_id, old_name, named_at, until from changed where old_name <> ''
    on conflict (account_id, name) do update set last_seen_at = excluded.last_seen_at
    returning account_id
  `.execute(db);
  for (const { accountId } of rows) await dropMiddleNames(db, accountId);
}

async function dropMiddleNames(db: Db, accountId: string): Promise<void> {
  const first = (order: RawBuilder<unknown>): RawBuilder<unknown> =>
    sql`select name from former_names where account_id = ${accountId} order by ${order} limit ${KEPT_AT_EACH_END}`;
  await sql`
    delete from former_names where account_id = ${accountId}
      and name not in (${first(sql`first_seen_at nulls first`)}) and name not in (${first(sql`last_seen_at desc`)})
  `.execute(db);
}

/** Call before one account is merged into another, which gains all its names. */
export async function mergeNames({ db, now }: Change, keptId: string, goneId: string): Promise<void> {
  await sql`
    insert into former_names (account_id, org_id, name, first_seen_at, last_seen_at)
    select kept.id, kept.org_id, gone.* from accounts kept, (
      select name, first_seen_at, last_seen_at from former_names where account_id = ${goneId}
      union all
      select name, named_at, coalesce(last_seen_at, ${now}) from accounts where id = ${goneId} and name <> ''
    ) gone
    where kept.id = ${keptId} and gone.name is distinct from kept.name
    on conflict do nothing
  `.execute(db);
}

/** The latest first. */
export function formerNamesOf({ db }: View, accountIds: readonly string[]): Promise<FormerName[]> {
  return db
    .selectFrom('formerNames')
    .select(['accountId', 'name', 'firstSeenAt', 'lastSeenAt'])
    .where(oneOf('accountId', accountIds))
    .orderBy('lastSeenAt', 'desc')
    .execute();
}

/** Some of the accounts with a former name that holds the text, each with that name. Whole names come first. */
export async function findFormerNames(seen: View, text: string): Promise<Map<string, string>> {
  const found = new Map<string, string>();
  for (const { accountId, name } of await matchingNames(seen, text))
    if (!found.has(accountId)) found.set(accountId, name);
  return found;
}

/** The accounts with a former name that holds the text. Its test is for a query on `accounts`. */
export async function hadNameHolding(seen: View, text: string): Promise<Found> {
  const matches = await matchingNames(seen, text);
  const key = keyOfName(text);
  return {
    ids: matches.map(({ accountId }) => accountId),
    partial: matches.length === MOST_MATCHES,
    test: sql`exists (
      select from former_names former where account_id = accounts.id
        and ${isShort(text) ? sql`former.name_key = ${key}` : sql`strpos(former.name_key, ${key}) > 0`} offset 0)`,
  };
}

/** A text too short for the index must be the whole name. */
const isShort = (text: string): boolean => [...nameKey(text)].length < TRIGRAM_LENGTH;

async function matchingNames(
  { db, org }: View,
  text: string,
): Promise<Pick<FormerName, 'accountId' | 'name'>[]> {
  const key = keyOfName(text);
  // `offset 0` keeps the planner from reading all of an org's names in the hope of early matches.
  const inPart = sql`
    union all select account_id, name from (
      select * from former_names where trigrams @> (select trigrams(${key})) offset 0
    ) near where org_id = ${org.id} and strpos(name_key, ${key}) > 0 and name_key <> ${key}`;
  const { rows } = await sql<Pick<FormerName, 'accountId' | 'name'>>`
    select account_id, name from former_names where org_id = ${org.id} and name_key = ${key}
    ${isShort(text) ? sql`` : inPart} limit ${sql.lit(MOST_MATCHES)}
  `.execute(db);
  return rows;
}
