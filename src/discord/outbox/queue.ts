import { sql } from 'kysely';
import { PRIORITIES } from '../../access/outbox/message.ts';
import { json } from '../../db/sql.ts';
import type { Db } from '../../db/tables.ts';
import { type Kind, RULES } from './rules.ts';

/** Well over the most that can be in flight, since those rows are among them. */
const MOST_OF_A_KIND = 50;

export interface Candidate {
  id: number;
  orgId: string;
  lane: string;
  kind: Kind;
  readyAt: Date;
  /** Whether its lane holds no other row. */
  alone: boolean;
}

/**
 * The rows that could be sent next, best first: the oldest of each lane, and those that may overtake it.
 * A lane has the priority of its most urgent row, so a DM that a guild ban waits for goes before other DMs.
 * Orgs take turns within a priority, and rows that are not ready yet come last.
 */
export async function nextInLine(db: Db, now: Date): Promise<Candidate[]> {
  const { rows } = await sql<Candidate>`
    with described as (
      select id, org_id, lane, next_try_at, rule.key as kind,
        created_at + (rule.value->>'overtakeAfterMs')::int * interval '1 millisecond' as overtakes_at,
        array_position(${[...PRIORITIES]}::text[], coalesce(delivery->>'priority', rule.value->>'priority')) as priority
      from outbox join jsonb_each(${json(RULES)}::jsonb) rule on rule.key = delivery->>'kind'
    ), placed as (
      select id, org_id, lane, kind, min(priority) over whole_lane as priority, count(*) over whole_lane = 1 as alone,
        case
          when id = min(id) over whole_lane then next_try_at
          when overtakes_at is not null and id = min(id) over (partition by org_id, lane, kind)
            then greatest(next_try_at, overtakes_at)
        end as ready_at
      from described window whole_lane as (partition by org_id, lane)
    ), in_turn as (
      select *, greatest(ready_at, ${now}) as due_at,
        row_number() over (partition by kind, org_id, priority, ready_at <= ${now} order by id) as turn
      from placed where ready_at is not null
    ), ranked as (
      select *, row_number() over (partition by kind order by due_at, priority, turn, random()) as place
      from in_turn
    )
    select id, org_id, lane, kind, ready_at, alone from ranked where place <= ${MOST_OF_A_KIND} order by place, id`.execute(
    db,
  );
  return rows;
}
