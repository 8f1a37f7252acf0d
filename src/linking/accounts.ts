import { sql } from 'kysely';
import type { Change } from '../access/change.ts';
import type { Db } from '../db/tables.ts';
import { touchPlayers } from '../players/touch.ts';
import { reseatLimited } from '../whitelist/groups/seats.ts';

/** Gives a game account to another player, or with null to nobody. What was granted to the account goes with it. */
export async function moveAccount(
  tx: Change,
  accountId: string,
  toPlayerId: string | null,
  verified: boolean,
): Promise<void> {
  const { db, org, now } = tx;
  const from = await holderOf(db, accountId);
  const playerId =
    toPlayerId ??
    (
      await db
        .insertInto('players')
        .values({ orgId: org.id, createdAt: now })
        .returning('id')
        .executeTakeFirstOrThrow()
    ).id;
  await db.updateTable('accounts').set({ playerId, verified }).where('id', '=', accountId).execute();
  const moved = await db
    .updateTable('memberships')
    .set({ playerId })
    .where('accountId', '=', accountId)
    .returning('groupId')
    .execute();
  await settle(tx, from, playerId, moved);
}

/** Makes two accounts one, under the holder of the first. */
export async function mergeAccounts(tx: Change, keptId: string, goneId: string): Promise<void> {
  const { db } = tx;
  const [playerId, from] = [await holderOf(db, keptId), await holderOf(db, goneId)];
  await db.updateTable('identifiers').set({ accountId: keptId }).where('accountId', '=', goneId).execute();
  await sql`
    insert into addresses select ${keptId}, address, last_seen_at from addresses where account_id = ${goneId}
    on conflict do nothing
  `.execute(db);
  await sql`
    update accounts kept set note = nullif(concat_ws(E'\n', kept.note, gone.note), '')
    from accounts gone where kept.id = ${keptId} and gone.id = ${goneId}
  `.execute(db);
  // Where both were in a group from one source, the longer membership stays.
  await sql`
    delete from memberships lesser using memberships other
    where lesser.account_id in (${keptId}, ${goneId}) and other.account_id in (${keptId}, ${goneId})
      and lesser.group_id = other.group_id and lesser.source = other.source
      and (coalesce(lesser.expires_at, 'infinity'), other.id) < (coalesce(other.expires_at, 'infinity'), lesser.id)
  `.execute(db);
  const moved = await db
    .updateTable('memberships')
    .set({ playerId, accountId: keptId })
    .where('accountId', 'in', [keptId, goneId])
    .returning('groupId')
    .execute();
  await db.deleteFrom('accounts').where('id', '=', goneId).execute();
  await settle(tx, from, playerId, moved);
}

async function holderOf(db: Db, accountId: string): Promise<string> {
  return (
    await db.selectFrom('accounts').select('playerId').where('id', '=', accountId).executeTakeFirstOrThrow()
  ).playerId;
}

/** A player with no Discord id existed only to hold the account, so it goes, leaving its seeding time behind. */
async function settle(tx: Change, fromId: string, toId: string, moved: { groupId: string }[]): Promise<void> {
  await sql`
    with gone as (
      delete from players where id = ${fromId} and discord_id is null
        and not exists (select from accounts where player_id = players.id)
      returning seeding_seconds
    )
    update players set seeding_seconds = players.seeding_seconds + gone.seeding_seconds from gone where id = ${toId}
  `.execute(tx.db);
  await reseatLimited(
    tx,
    moved.map(({ groupId }) => groupId),
  );
  await tx.db
    .updateTable('players')
    .set({ linkRevision: tx.org.revision })
    .where('id', 'in', [fromId, toId])
    .execute();
  await touchPlayers(tx, [fromId, toId]);
}
