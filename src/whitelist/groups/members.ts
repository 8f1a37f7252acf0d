import { sql } from 'kysely';
import type { Change } from '../../access/change.ts';
import { json, slices } from '../../db/sql.ts';
import type { MembershipSource } from '../../db/tables/groups.ts';
import type { Db, Group, Row } from '../../db/tables.ts';
import { later } from '../../platform/clock.ts';
import { touchPlayers } from '../../players/touch.ts';
import { reseatLimited, startingState } from './seats.ts';

/** With an `accountId` a membership is bound to that game account. With null it is the person's. */
export interface Holder {
  playerId: string;
  accountId: string | null;
}

export interface NewMember extends Holder {
  expiresAt?: Date | null;
  via?: string | null;
}

/**
 * Adds any number of members, who wait in this order if the group is full. One whom this source has in the
 * group already is left as they are. Gives how many memberships were made; the caller writes the audit row.
 */
export async function addMemberships(
  tx: Change,
  group: Group,
  members: readonly NewMember[],
  { source, importId = null }: { source: MembershipSource; importId?: string | null },
): Promise<number> {
  const { db, now } = tx;
  let added = 0;
  for (const slice of slices(members)) {
    const records = slice.map(({ playerId, accountId, expiresAt, via }) => ({
      player: playerId,
      account: accountId,
      ends: expiresAt,
      via,
    }));
    const given = sql`json_to_recordset(${json(records)}::text::json) as given (player uuid, account uuid, ends timestamptz, via text)`;
    // Someone who comes back gets a new row, and so goes to the back of the queue.
    await sql`
      delete from memberships where id = any(array(
        select (select id from memberships where player_id = player and group_id = ${group.id} and source = ${source}
          and account_id is not distinct from account and (state = 'expired' or expires_at <= ${now}) limit 1)
        from ${given}
      ))
    `.execute(db);
    const { rows } = await sql<{ playerId: string }>`
      insert into memberships (group_id, player_id, account_id, source, state, expires_at, via, import_id, created_at)
      select ${group.id}, player, account, ${source}, ${startingState(group)}, ends, via, ${importId}::uuid, ${now} from ${given}
      on conflict do nothing returning player_id
    `.execute(db);
    await touchPlayers(
      tx,
      rows.map(({ playerId }) => playerId),
    );
    added += rows.length;
  }
  await reseatLimited(tx, [group.id]);
  return added;
}

/** Extends this source's membership by `ms`, from its end if it is still running, and gives the new end. The caller audits. */
export async function grantTimed(
  tx: Change,
  group: Group,
  who: Holder,
  source: 'seeding',
  ms: number,
): Promise<Date> {
  const running = await runningMembership(tx, group, who, source);
  const end = later(running?.expiresAt ?? tx.now, ms);
  if (!running) await addMemberships(tx, group, [{ ...who, expiresAt: end }], { source });
  else if (running.expiresAt) await setEnd(tx, running, end);
  return end;
}

export type Membership = Row<'memberships'>;

/** One player's memberships of a group that have not run out. */
export function membershipsOf(db: Db, groupId: string, playerId: string, now: Date): Promise<Membership[]> {
  return db
    .selectFrom('memberships')
    .selectAll()
    .where((eb) => eb.and({ groupId, playerId }))
    .where(sql<boolean>`state <> 'expired' and (expires_at is null or expires_at > ${now})`)
    .orderBy('id')
    .execute();
}

export async function runningMembership(
  { db, now }: Change,
  group: Group,
  who: Holder,
  source: MembershipSource,
): Promise<Membership | undefined> {
  const held = await membershipsOf(db, group.id, who.playerId, now);
  return held.find((row) => row.source === source && row.accountId === who.accountId);
}

/** Gives a membership a new end. Undoing the import that made it then leaves it, and its member is warned of the new end. */
export async function setEnd(tx: Change, membership: Membership, expiresAt: Date | null): Promise<void> {
  await tx.db
    .updateTable('memberships')
    .set({ expiresAt, warned: false, importId: null, createdAt: tx.now })
    .where('id', '=', membership.id)
    .execute();
}
