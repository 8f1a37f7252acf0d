import { sql } from 'kysely';
import type { View } from '../../access/change.ts';

/** What staff have decided about since an import, which undoing it must leave alone. */
export interface DecidedSince {
  /** Bans that they edited, took an id off, judged an appeal against, or lengthened by another import. */
  banIds: string[];
  /** Groups and tags that they changed. */
  groupAndTagIds: string[];
}

export async function decidedSince({ db, org }: View, importId: string): Promise<DecidedSince> {
  // A ban also grows, with `covered` in its audit row, when a member links or joins. That is nobody's decision.
  const { rows } = await sql<{ isBan: boolean; id: string }>`
    with since as (
      select * from audit where org_id = ${org.id} and source <> 'system'
        and id > (select min(id) from audit where resource_id = ${importId} and action = 'import_confirmed')
    )
    select true as is_ban, resource_id as id from since
    where action = 'ban_updated' and not jsonb_exists(details, 'covered')
    union
    select true, ban_id::text from since join appeals on appeals.id::text = resource_id
    where action in ('appeal_rejected', 'appeal_reduced')
    union
    select true, lengthened->>'id' from since join imports on imports.id::text = resource_id
    cross join jsonb_array_elements(summary->'trail'->'lengthened') lengthened
    where action = 'import_confirmed'
    union
    select false, resource_id from since
    where (starts_with(action, 'group_') and action <> 'group_rights_taken') or action = 'tag_renamed'
  `.execute(db);
  const idsOf = (bans: boolean): string[] => rows.filter(({ isBan }) => isBan === bans).map(({ id }) => id);
  return { banIds: idsOf(true), groupAndTagIds: idsOf(false) };
}
