import { type RawBuilder, sql } from 'kysely';
import type { View } from '../../access/change.ts';
import type { Db } from '../../db/tables.ts';

export interface Headcount {
  /** Players who have a slot, whatever their sources. */
  members: number;
  waiting: number;
}

interface Kept {
  revision: number;
  count: Headcount;
}

/** Counting a smaller group takes only milliseconds. */
const KEPT_FROM = 5_000;

/** By the group's id. Searching or paging through a large group would otherwise count it again at each step. */
const kept = new WeakMap<Db, Map<string, Kept>>();

export function headcount(db: Db, groupId: string): Promise<Headcount> {
  const count = (state: string): RawBuilder<number> =>
    sql<number>`count(distinct player_id) filter (where state = ${sql.lit(state)})::int`;
  return db
    .selectFrom('memberships')
    .select([count('seated').as('members'), count('waiting').as('waiting')])
    .where('groupId', '=', groupId)
    .executeTakeFirstOrThrow();
}

/** The same, but a large group's count is kept until the org next changes. */
export async function keptHeadcount({ db, org }: View, groupId: string): Promise<Headcount> {
  if (db.isTransaction) return headcount(db, groupId);
  const counts = kept.get(db) ?? new Map<string, Kept>();
  kept.set(db, counts);
  const known = counts.get(groupId);
  if (known?.revision === org.revision) return known.count;
  const count = await headcount(db, groupId);
  if (count.members + count.waiting >= KEPT_FROM) counts.set(groupId, { revision: org.revision, count });
  return count;
}
