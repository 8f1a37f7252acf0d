import { sql } from 'kysely';
import type { OnlinePlayer } from '../../adapters/adapter.ts';
import type { Change } from '../access/change.ts';
import type { App } from '../db/app.ts';
import { json, oneOf } from '../db/sql.ts';
import type { Db, Server } from '../db/tables.ts';
import { normaliseAddress } from '../identifiers/address.ts';
import { idKey } from '../identifiers/key.ts';
import { oneLine, shorten } from '../platform/text.ts';
import { ensureAccounts } from '../players/create.ts';
import { renameAccounts } from '../players/former-names.ts';
import { idsOfAccounts, lookUpIds } from '../players/queries.ts';
import { byStrongestLink, dropSurplusClaims, type Pairing, pairIds, settlePairings } from './pairing.ts';

/** Someone who is on a server, and whose account they are playing on. */
export interface Sighting {
  player: OnlinePlayer;
  accountId: string;
}

/** Finds or makes each player's account, and learns which ids are one account. */
export async function recogniseAccounts(tx: Change, players: readonly OnlinePlayer[]): Promise<Sighting[]> {
  const { db, org } = tx;
  const known = await lookUpIds(
    db,
    org.id,
    players.flatMap(({ ids }) => ids),
  );
  const strangers = players.filter(({ ids }) => !ids.some((id) => known.has(idKey(id))));
  for (const id of await ensureAccounts(
    tx,
    strangers.flatMap(({ ids }) => ids.slice(0, 1)),
  ))
    known.set(idKey(id), id);

  const sightings: Sighting[] = [];
  const pairings: Pairing[] = [];
  for (const player of players) {
    const held = player.ids.flatMap((id) => known.get(idKey(id)) ?? []).sort(byStrongestLink);
    const [kept] = held;
    if (!kept) continue;
    sightings.push({ player, accountId: kept.accountId });
    if (held.length === player.ids.length && held.every(({ accountId }) => accountId === kept.accountId))
      continue;
    pairings.push(await pairIds(tx, kept, held, player.ids));
    for (const id of await idsOfAccounts(db, org.id, [kept.accountId])) known.set(idKey(id), id);
  }
  await settlePairings(tx, pairings);
  await dropSurplusClaims(tx, [...known.values()]);
  return sightings;
}

/** Records who has come on to a server. Each player has at least one id. */
export async function recordArrivals(
  tx: Change,
  server: Server,
  players: readonly OnlinePlayer[],
): Promise<Sighting[]> {
  const { db, org, now } = tx;
  const sightings = await recogniseAccounts(tx, players);
  const rows = sightings.map(({ player, accountId }) => ({
    id: accountId,
    name: shorten(oneLine(player.name), 100),
    address: org.addressDays > 0 && player.address ? normaliseAddress(player.address) : undefined,
  }));
  await renameAccounts(tx, rows);
  const seen = sql`json_to_recordset(${json(rows)}::text::json) as seen (id uuid, address text)`;
  await sql`
    update accounts set last_seen_at = ${now}, last_server_id = ${server.id}, online = true
    from ${seen} where accounts.id = seen.id
  `.execute(db);
  await sql`
    insert into addresses (account_id, address, last_seen_at)
    select distinct seen.id, address, ${now}::timestamptz from ${seen} join accounts using (id) where address is not null
    on conflict (account_id, address) do update set last_seen_at = excluded.last_seen_at
  `.execute(db);
  return sightings;
}

/** Marks everyone on the server as gone, except `stillThere`. */
export async function recordDepartures(
  db: Db,
  server: Server,
  now: Date,
  stillThere: readonly string[],
): Promise<void> {
  await db
    .updateTable('accounts')
    .set({ online: false, lastSeenAt: now })
    .where('lastServerId', '=', server.id)
    .where(sql<boolean>`online`)
    .where('lastSeenAt', 'is not', null)
    .where((eb) => eb.not(oneOf('id', stillThere)))
    .execute();
}

export async function forgetOldAddresses(app: App): Promise<void> {
  await sql`
    delete from addresses using accounts, orgs
    where accounts.id = account_id and orgs.id = accounts.org_id
      and addresses.last_seen_at < ${app.clock.now()}::timestamptz - make_interval(days => orgs.address_days)
  `.execute(app.db);
}
