import { sql } from 'kysely';
import type { Change } from '../../access/change.ts';
import type { Group } from '../../db/tables.ts';
import { touchPlayers } from '../../players/touch.ts';

/** How a new membership starts. In a group with a limit it waits until `reseat` finds it a slot. */
export function startingState(group: Pick<Group, 'slots'>): 'seated' | 'waiting' {
  return group.slots === null ? 'seated' : 'waiting';
}

/**
 * Call after a limited group's memberships, or any group's limit, changed. Those who have a slot keep it while
 * there is room; the rest go to those who have waited longest. A player takes one slot, whatever their sources.
 */
export async function reseat(tx: Change, group: Pick<Group, 'id' | 'slots'>): Promise<void> {
  const { rows } = await sql<{ playerId: string }>`
    with queue as (
      select player_id, case when ${group.slots}::int is null
        or row_number() over (order by bool_or(state = 'seated') desc, min(id)) <= ${group.slots}::int
        then 'seated' else 'waiting' end as state
      from memberships where group_id = ${group.id} and state <> 'expired' group by player_id
    )
    update memberships set state = queue.state from queue
    where group_id = ${group.id} and memberships.player_id = queue.player_id
      and memberships.state not in ('expired', queue.state)
    returning memberships.player_id
  `.execute(tx.db);
  await touchPlayers(
    tx,
    rows.map(({ playerId }) => playerId),
  );
}

/** `reseat` for each of these groups that has a limit. */
export async function reseatLimited(tx: Change, groupIds: Iterable<string>): Promise<void> {
  const ids = [...new Set(groupIds)];
  if (ids.length === 0) return;
  const groups = await tx.db
    .selectFrom('groups')
    .select(['id', 'slots'])
    .where('id', 'in', ids)
    .where('slots', 'is not', null)
    .execute();
  for (const group of groups) await reseat(tx, group);
}
