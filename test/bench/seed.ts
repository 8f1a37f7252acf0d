import { sql } from 'kysely';
import { gameMessage } from '../../src/bans/wording.ts';
import type { Db } from '../../src/db/tables.ts';
import type { Member } from '../support/discord/index.ts';
import { steamId } from '../support/games/ids.ts';
import type { SevenDaysSim } from '../support/games/seven-days.ts';

// States that would take hours to reach through a game's console are written straight to the database.

export const REASON = 'Teamkilling at the main base, after two warnings';
const FIRST_MEMBER = 100_000_000;
const FOREVER = new Date('2999-01-01');

/** The Steam id of the nth member, counted from 1. The nth ban is on `steamId(n)`. */
export const memberId = (number: number) => steamId(FIRST_MEMBER + number);

const steamIdSql = (number: string) => sql.raw(`'76561198' || lpad((${number})::text, 9, '0')`);

/** Each has linked a Steam id, and been seen in a game under the name `Soldier n`. */
export async function seedPlayers(db: Db, members: Member[]) {
  await sql`
    with given as (
      select *, gen_random_uuid() as player_id, gen_random_uuid() as account_id
      from unnest(${members.map(({ id }) => id)}::text[], ${members.map(({ username }) => username)}::text[])
        with ordinality as given (discord_id, username, n)
    ), players as (
      insert into players (id, org_id, discord_id, username, created_at)
      select player_id, orgs.id, discord_id, username, now() from given, orgs
    ), accounts as (
      insert into accounts (id, org_id, player_id, name, last_seen_at)
      select account_id, orgs.id, player_id, 'Soldier ' || n, now() - n * interval '1 minute' from given, orgs
    )
    insert into identifiers (org_id, type, value, account_id)
    select orgs.id, 'steam_id', ${steamIdSql(`${FIRST_MEMBER} + n`)}, account_id from given, orgs
  `.execute(db);
}

export async function seedBans(db: Db, size: number) {
  await sql`
    with bans as (
      insert into org_bans (org_id, number, identifier_type, identifier_value, reason, enforced_as, banned_at, revision)
      select id, n, 'steam_id', ${steamIdSql('n')}, ${REASON}, '{steam_id}', now(), revision
      from orgs, generate_series(1, ${size}::int) n
      returning id, identifier_value
    )
    insert into ban_identifiers (ban_id, type, value) select id, 'steam_id', identifier_value from bans
  `.execute(db);
}

/** Every server has confirmed every ban, and the games that keep a list hold it. */
export async function seedSynced(db: Db, sevens: SevenDaysSim[]) {
  // Checking each of two million rows as it is written would take longer than all that is measured.
  const { rows: keys } = await sql<{ name: string; definition: string }>`
    select conname as name, pg_get_constraintdef(oid) as definition from pg_constraint
    where conrelid = 'ban_entries'::regclass and contype in ('p', 'u', 'f') order by contype desc
  `.execute(db);
  for (const { name } of keys) await sql.raw(`alter table ban_entries drop constraint ${name}`).execute(db);
  await sql`
    insert into ban_entries (server_id, org_ban_id, action, sync_status, synced_at, last_sync_job_id, revision, stored_ids)
    select servers.id, org_bans.id, 'ban', 'synced', now(), servers.id, org_bans.revision,
      case when game = '7dtd' then array['steam_id:' || identifier_value] else '{}' end
    from servers, org_bans
  `.execute(db);
  for (const { name, definition } of keys)
    await sql.raw(`alter table ban_entries add constraint ${name} ${definition}`).execute(db);
  await sql`vacuum (analyze)`.execute(db);
  await sql`checkpoint`.execute(db);

  const columns = ['id', 'number', 'identifierValue', 'reason', 'expiresAt'] as const;
  for (const ban of await db.selectFrom('orgBans').select(columns).orderBy('number').execute()) {
    const [id, row] = [`Steam_${ban.identifierValue}`, { until: FOREVER, reason: gameMessage(ban) }];
    for (const sim of sevens) sim.bans.set(id, row);
  }
}
