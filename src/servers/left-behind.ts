import { type RawBuilder, sql } from 'kysely';
import { GAME_ID_TYPES } from '../../adapters/adapter.ts';
import { adapterFor, slotKindsOf } from '../../adapters/registry.ts';
import type { Db, Server } from '../db/tables.ts';

// Some facts about a game server are in our records alone: the server-only bans that ours cover, the admin entries
// that ours deleted, and which slots are ours. They outlive the server's row, until that game server is seen again.

/** Call before removing a server, or pointing it at another host or port. */
export async function leaveBehind(db: Db, server: Server): Promise<void> {
  const { id, orgId, name, game, host, port, consoleAddress } = server;
  const { can } = adapterFor(game);
  if (!host || !(can.banList || slotKindsOf(game).length > 0)) return;
  // If it never logged in since it was re-pointed, its records are those already left at its earlier address.
  if (server.repointedAt && !consoleAddress) return;
  await sql`
    insert into left_behind (org_id, server_id, server_name, game, host, port, console_address,
      kind, type, value, level, player_name, reason, expires_at, until_text)
    select ${orgId}::uuid, ${id}::uuid, ${name}, ${game}, ${host}, ${port}::int, ${consoleAddress}::text, records.* from (
      select action, identifier_type, identifier_value, null::int, player_name, reason, expires_at, until_text
      from ban_entries where server_id = ${id} and org_ban_id is null and action <> 'announced'
        and identifier_type = any(${GAME_ID_TYPES})
      union all select 'admin', type, value, level, null, null, null, null
      from admin_entries where server_id = ${id} and state = 'displaced'
      union all select kind, type, value, level, null, null, null, null from slot_entries where server_id = ${id}
      union all select 'console', null, null, null, null, null, null, null
    ) records
  `.execute(db);
  // Rights must never be put back on another machine, so these do not follow the server to its new address.
  await db.deleteFrom('adminEntries').where('serverId', '=', id).execute();
}

/** Gives the server what was left behind at the address where it has just logged in. False if we never left it. */
export function takeBackByAddress(db: Db, server: Server, address: string): Promise<boolean> {
  return takeBack(
    db,
    server,
    sql`console_address = ${address} or (host = ${server.host} and port = ${server.port})`,
  );
}

/** Gives it what was last left behind under its name, if `hasMoved` shows that this is that game server. */
export async function takeBackByName(
  db: Db,
  server: Server,
  hasMoved: () => Promise<boolean>,
): Promise<void> {
  const last = await db
    .selectFrom('leftBehind')
    .select(['serverId', 'host', 'port'])
    .where((eb) => eb.and({ orgId: server.orgId, game: server.game, kind: 'console' }))
    .where(sql<boolean>`(server_id = ${server.id} or upper(server_name) = upper(${server.name}))`)
    .orderBy('id', 'desc')
    .executeTakeFirst();
  if (!last || !(await hasMoved())) return;
  await takeBack(
    db,
    server,
    sql`server_id = ${last.serverId} and host = ${last.host} and port = ${last.port}`,
  );
}

async function takeBack(
  db: Db,
  { id, orgId, game, revision }: Server,
  which: RawBuilder<unknown>,
): Promise<boolean> {
  const { rows } = await sql`
    with taken as (
      delete from left_behind where org_id = ${orgId} and game = ${game} and (${which}) returning *
    ), bans as (
      insert into ban_entries (server_id, action, sync_status, revision, identifier_type, identifier_value,
        player_name, reason, expires_at, until_text)
      select ${id}::uuid, kind, case kind when 'ban' then 'synced' else 'pending' end, ${revision}::bigint, type, value,
        player_name, reason, expires_at, until_text
      from taken where kind in ('ban', 'unban') order by taken.id desc on conflict do nothing
    ), admins as (
      insert into admin_entries (server_id, type, value, level, state)
      select ${id}::uuid, type, value, level, 'displaced' from taken where kind = 'admin'
      order by taken.id desc on conflict do nothing
    ), slots as (
      insert into slot_entries (server_id, kind, type, value, level)
      select ${id}::uuid, kind, type, value, level from taken where kind in ('reserved', 'exclusive')
      order by taken.id desc on conflict do nothing
    )
    select id from taken limit 1
  `.execute(db);
  return rows.length > 0;
}
