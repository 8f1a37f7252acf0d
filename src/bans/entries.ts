import { type RawBuilder, sql } from 'kysely';
import type { Change } from '../access/change.ts';
import { oneOf } from '../db/sql.ts';
import type { Ban, Db, Server } from '../db/tables.ts';
import type { Identifier } from '../identifiers/parse.ts';
import { findPlayer, lookUpIds } from '../players/queries.ts';
import { touchEveryone, touchPlayers } from '../players/touch.ts';
import { bansById, coveredIds, identifierOf, lastBanNumber } from './queries.ts';
import { ENFORCED_ON_JOINED, enforcedOnSql } from './reach.ts';

/** The columns of an entry that has work to do again. */
export const PENDING = {
  syncStatus: 'pending',
  lastSyncError: null,
  attempts: 0,
  nextTryAt: null,
} as const;

/** Call after making, editing or ending a few bans: has every server take them up, ahead of any backlog. */
export async function publishBans(tx: Change, banIds: readonly string[]): Promise<Ban[]> {
  const { db, org } = tx;
  await db.updateTable('orgBans').set({ revision: org.revision }).where(oneOf('id', banIds)).execute();
  await queueEntries(db, sql`org_bans.id = any(${banIds})`, true);
  tx.signal('bans');
  return touchPlayersOf(tx, banIds);
}

/** A ban takes its players off every whitelist, and its end puts them back. Gives the bans. */
async function touchPlayersOf(tx: Change, banIds: readonly string[]): Promise<Ban[]> {
  const { db, org } = tx;
  const bans = await bansById(db, banIds);
  const held = await lookUpIds(db, org.id, await coveredIds(db, banIds));
  const formerOwners = await db
    .selectFrom('formerLinks')
    .select('playerId')
    .where('orgId', '=', org.id)
    .where(
      oneOf(
        'value',
        [...held.values()].map(({ value }) => value),
      ),
    )
    .execute();
  const playerIds = [...held.values(), ...formerOwners].map(({ playerId }) => playerId);
  for (const member of bans.map(identifierOf).filter(isDiscordId)) {
    const player = await findPlayer(db, org.id, member);
    if (player) playerIds.push(player.id);
  }
  await touchPlayers(tx, playerIds);
  return bans;
}

const isDiscordId = ({ type }: Identifier): boolean => type === 'discord_id';

/** A feed's refresh mostly brings no more than this, which is no reason to make every whitelist anew. */
const FEW_BANS = 100;

/**
 * Call after writing many bans, numbered from `firstNumber` up, with the org's revision. An entry for each
 * server could be millions of rows, so the workers make them afterwards, a slice at a time.
 */
export async function publishManyBans(tx: Change, firstNumber: number): Promise<void> {
  await tx.db
    .updateTable('servers')
    .set({ queueAfter: sql`least(queue_after, ${firstNumber - 1})` })
    .where('orgId', '=', tx.org.id)
    .execute();
  tx.signal('bans');
  const changed = await tx.db
    .selectFrom('orgBans')
    .select('id')
    .where((eb) => eb.and({ orgId: tx.org.id, revision: tx.org.revision }))
    .limit(FEW_BANS + 1)
    .execute();
  if (changed.length > FEW_BANS) await touchEveryone(tx);
  else
    await touchPlayersOf(
      tx,
      changed.map(({ id }) => id),
    );
}

/** Makes the server's entries match the next slice of bans that `queueAfter` says may not. True if more are left. */
export async function queueNextSlice(
  { db, org }: Change,
  { id, queueAfter }: Server,
  size: number,
): Promise<boolean> {
  if (queueAfter === null) return false;
  const end = queueAfter + size;
  const slice = sql<boolean>`org_bans.org_id = ${org.id} and org_bans.number > ${queueAfter} and org_bans.number <= ${end}`;
  await queueEntries(db, sql`servers.id = ${id} and ${slice}`, false);
  const more = end < (await lastBanNumber(db, org.id));
  await db
    .updateTable('servers')
    .set({ queueAfter: more ? end : null })
    .where('id', '=', id)
    .execute();
  return more;
}

async function queueEntries(db: Db, which: RawBuilder<boolean>, urgent: boolean): Promise<void> {
  await sql`
    insert into ban_entries (server_id, org_ban_id, action, urgent, revision)
    select servers.id, org_bans.id, case when ${ENFORCED_ON_JOINED} then 'ban' else 'unban' end,
      ${urgent}, greatest(org_bans.revision, servers.revision)
    from org_bans
    join servers on servers.org_id = org_bans.org_id
    left join lateral (
      select action, revision from ban_entries where org_ban_id = org_bans.id and server_id = servers.id limit 1
    ) entry on true
    where ${which} and ${isOutdated(ENFORCED_ON_JOINED)}
    on conflict (org_ban_id, server_id) do update set
      action = excluded.action, urgent = excluded.urgent, revision = excluded.revision,
      sync_status = 'pending', last_sync_error = null, attempts = 0, next_try_at = null
  `.execute(db);
}

/** Whether `entry`, which may be missing, does not yet say what its ban now asks of the server. */
function isOutdated(enforced: RawBuilder<boolean>): RawBuilder<boolean> {
  return sql<boolean>`case when ${enforced}
    then entry.action is distinct from 'ban' or entry.revision < org_bans.revision
    else entry.action = 'ban' end`;
}

export interface Waiting {
  /** Every change that the server has not confirmed, failed ones included. */
  waiting: number;
  failed: number;
}

export async function countWaiting(db: Db, server: Server): Promise<Waiting> {
  const unqueued = sql<number>`(
    select count(*) from org_bans
    left join ban_entries entry on entry.org_ban_id = org_bans.id and entry.server_id = ${server.id}
    where org_bans.org_id = ${server.orgId} and org_bans.number > ${server.queueAfter}
      and coalesce(entry.sync_status, 'synced') = 'synced' and ${isOutdated(enforcedOnSql(server))})`;
  return db
    .selectFrom('banEntries')
    .select([
      sql<number>`(count(*) + ${server.queueAfter === null ? sql`0` : unqueued})::int`.as('waiting'),
      sql<number>`(count(*) filter (where sync_status = 'failed'))::int`.as('failed'),
    ])
    .where('serverId', '=', server.id)
    .where('syncStatus', '<>', sql.lit('synced'))
    .executeTakeFirstOrThrow();
}
