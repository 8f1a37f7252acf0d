import { sql } from 'kysely';
import type { Change } from '../access/change.ts';
import type { Db, Row } from '../db/tables.ts';
import { mergeNames } from '../players/former-names.ts';
import { touchPlayers } from '../players/touch.ts';
import { reseatLimited } from '../whitelist/groups/seats.ts';

type Account = Row<'accounts'>;

/** Records a claim on an account that is linked to nobody. The account keeps its own player, and all that this has. */
export async function claimAccount(tx: Change, accountId: string, claimantId: string): Promise<void> {
  await relink(tx, await accountOf(tx.db, accountId), { claimantId, linkedAt: tx.now });
}

/** Makes the member's player the account's owner. What was granted to the account goes with it. */
export async function ownAccount(
  tx: Change,
  accountId: string,
  playerId: string,
  verified: boolean,
): Promise<void> {
  const account = await accountOf(tx.db, accountId);
  const wasTheirs = account.playerId === playerId || account.claimantId === playerId;
  const linkedAt = wasTheirs ? account.linkedAt : tx.now;
  await relink(tx, account, { playerId, claimantId: null, verified, linkedAt });
}

/** Leaves the account with neither owner nor claimant. */
export async function releaseAccount(tx: Change, accountId: string): Promise<void> {
  const { db, org, now } = tx;
  const account = await accountOf(db, accountId);
  if (account.claimantId) return relink(tx, account, { claimantId: null, linkedAt: null });
  const { id: playerId } = await db
    .insertInto('players')
    .values({ orgId: org.id, createdAt: now })
    .returning('id')
    .executeTakeFirstOrThrow();
  await relink(tx, account, { playerId, verified: false, linkedAt: null });
}

/** Makes two accounts one, which is linked as the first was. */
export async function mergeAccounts(tx: Change, keptId: string, goneId: string): Promise<void> {
  const { db } = tx;
  const [kept, gone] = [await accountOf(db, keptId), await accountOf(db, goneId)];
  await db.updateTable('identifiers').set({ accountId: keptId }).where('accountId', '=', goneId).execute();
  await sql`
    insert into addresses select ${keptId}, address, last_seen_at from addresses where account_id = ${goneId}
    on conflict do nothing
  `.execute(db);
  await sql`
    update accounts kept set note = nullif(concat_ws(E'\n', kept.note, gone.note), '')
    from accounts gone where kept.id = ${keptId} and gone.id = ${goneId}
  `.execute(db);
  await mergeNames(tx, keptId, goneId);
  // Where both were in a group from one source, the longer membership stays.
  await sql`
    delete from memberships lesser using memberships other
    where lesser.account_id in (${keptId}, ${goneId}) and other.account_id in (${keptId}, ${goneId})
      and lesser.group_id = other.group_id and lesser.source = other.source
      and (coalesce(lesser.expires_at, 'infinity'), other.id) < (coalesce(other.expires_at, 'infinity'), lesser.id)
  `.execute(db);
  await moveMemberships(tx, goneId, kept);
  await db.deleteFrom('accounts').where('id', '=', goneId).execute();
  await tidyFormerPlayer(db, gone.playerId, kept.playerId);
  await markRelinked(tx, [kept, gone]);
}

function accountOf(db: Db, accountId: string): Promise<Account> {
  return db.selectFrom('accounts').selectAll().where('id', '=', accountId).executeTakeFirstOrThrow();
}

async function relink(tx: Change, before: Account, link: Partial<Account>): Promise<void> {
  const after = { ...before, ...link };
  await tx.db.updateTable('accounts').set(link).where('id', '=', before.id).execute();
  if (after.playerId !== before.playerId) {
    await moveMemberships(tx, before.id, after);
    await tidyFormerPlayer(tx.db, before.playerId, after.playerId);
  }
  await markRelinked(tx, [before, after]);
}

async function moveMemberships(tx: Change, fromAccountId: string, to: Account): Promise<void> {
  const moved = await tx.db
    .updateTable('memberships')
    .set({ playerId: to.playerId, accountId: to.id })
    .where('accountId', '=', fromAccountId)
    .returning('groupId')
    .execute();
  await reseatLimited(
    tx,
    moved.map(({ groupId }) => groupId),
  );
}

/** A player's seeding time leaves with their last account. One with no Discord id is then deleted. */
async function tidyFormerPlayer(db: Db, fromId: string, toId: string): Promise<void> {
  const emptied = await db
    .selectFrom('players')
    .select(['discordId', 'seedingSeconds'])
    .where('id', '=', fromId)
    .where(sql<boolean>`not exists (select from accounts where player_id = players.id)`)
    .executeTakeFirst();
  if (!emptied) return;
  await sql`update players set seeding_seconds = seeding_seconds + ${emptied.seedingSeconds} where id = ${toId}`.execute(
    db,
  );
  if (emptied.discordId)
    await db.updateTable('players').set({ seedingSeconds: 0 }).where('id', '=', fromId).execute();
  else await db.deleteFrom('players').where('id', '=', fromId).execute();
}

async function markRelinked(tx: Change, accounts: readonly Account[]): Promise<void> {
  const playerIds = accounts.flatMap(({ playerId, claimantId }) =>
    claimantId ? [playerId, claimantId] : playerId,
  );
  await tx.db
    .updateTable('players')
    .set({ linkRevision: tx.org.revision })
    .where('id', 'in', playerIds)
    .execute();
  await touchPlayers(tx, playerIds);
}
