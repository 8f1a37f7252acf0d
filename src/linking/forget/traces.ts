import { type RawBuilder, sql } from 'kysely';
import type { Change } from '../../access/change.ts';
import { oneOf } from '../../db/sql.ts';

/** What stands where a forgotten person's id or words were. */
export const FORGOTTEN = '(forgotten)';

/** An id this short, as a console's can be, could be any number or word in a text. */
const SHORTEST_ID = 8;

/** A PostgreSQL pattern for any of these ids, where it is not part of a longer one. With none, it matches nothing. */
export function idPattern(values: readonly string[]): string {
  const escaped = values
    .filter((value) => value.length >= SHORTEST_ID)
    .map((value) => value.replace(/[^\p{L}\p{N}]/gu, '\\$&'));
  return escaped.length > 0 ? `(?<![0-9])(?:${escaped.join('|')})(?![0-9])` : '(?!)';
}

export function mentions(column: string, values: readonly string[]): RawBuilder<boolean> {
  return sql<boolean>`${sql.ref(column)}::text ~* ${idPattern(values)}`;
}

export interface Traces {
  /** The person's Discord id and game ids. */
  values: readonly string[];
  /** The ids of their player, bans and appeals. */
  resourceIds: readonly string[];
}

/** Empties the audit rows about them. What happened, when, and who did it stay. */
export async function anonymiseAudit({ db, org }: Change, { values, resourceIds }: Traces): Promise<void> {
  const theirs = oneOf('resourceId', [...values, ...resourceIds]);
  await sql`
    update audit set
      details = jsonb_strip_nulls(jsonb_build_object('number', details -> 'number', 'forgotten', true)),
      subjects = case when ${theirs} then '{}'
        else array(select subject from unnest(subjects) subject where subject <> all(${values})) end,
      resource_id = case when resource_type in ('player', 'message') or ${oneOf('resourceId', values)}
        then ${FORGOTTEN} else resource_id end
    where org_id = ${org.id} and (subjects && ${values}::text[] or ${theirs} or ${mentions('details', values)})
  `.execute(db);
}

/** The delivery of a guild ban or of a role stays, or an unban or the taking of a role could be lost. */
export async function dropMessages({ db, org }: Change, { values, resourceIds }: Traces): Promise<void> {
  await db
    .deleteFrom('outbox')
    .where('orgId', '=', org.id)
    .where(sql<boolean>`delivery ->> 'kind' not in ('guild_ban', 'role')`)
    .where(mentions('delivery', [...values, ...resourceIds]))
    .execute();
}

/** Where staff may have written one of their ids, in text about somebody else. */
const FREE_TEXT = {
  org_bans: ['reason', 'note', 'lift_reason'],
  appeals: ['text', 'decision_reason'],
  players: ['note'],
  accounts: ['note'],
  groups: ['note'],
  sanctions: ['reason'],
  watches: ['note'],
};

export async function redactIds({ db, org }: Change, values: readonly string[]): Promise<void> {
  const pattern = idPattern(values);
  for (const [table, columns] of Object.entries(FREE_TEXT)) {
    for (const column of columns) {
      // The replacement is shorter than any id, so that no text outgrows its column.
      await sql`
        update ${sql.table(table)} set ${sql.ref(column)} = regexp_replace(${sql.ref(column)}, ${pattern}, '…', 'gi')
        where org_id = ${org.id} and ${mentions(column, values)}
      `.execute(db);
    }
  }
  await sql`
    update org_bans set evidence = array(select link from unnest(evidence) link where link !~* ${pattern})
    where org_id = ${org.id} and ${mentions('evidence', values)}
  `.execute(db);
  await sql`
    delete from imports where org_id = ${org.id} and status = 'preview' and encode(file, 'escape') ~* ${pattern}
  `.execute(db);
  await sql`
    update imports set summary = regexp_replace(summary::text, ${pattern}, '0', 'gi')::jsonb
    where org_id = ${org.id} and ${mentions('summary', values)}
  `.execute(db);
}

/** Takes a member's name off what they did. */
export async function anonymiseDeeds({ db, org }: Change, discordId: string): Promise<void> {
  const signatures = [
    ['org_bans', 'created_by_id', null],
    ['org_bans', 'lifted_by_id', null],
    ['appeals', 'decided_by_id', null],
    ['imports', 'created_by_id', null],
    ['sanctions', 'created_by_id', null],
    ['watches', 'created_by_id', null],
    ['groups', 'owner_id', null],
    ['api_keys', 'created_by_id', FORGOTTEN],
  ] as const;
  for (const [table, column, nobody] of signatures) {
    await sql`
      update ${sql.table(table)} set ${sql.ref(column)} = ${nobody} where org_id = ${org.id} and ${sql.ref(column)} = ${discordId}
    `.execute(db);
  }
  await db
    .updateTable('audit')
    .set({ actorId: null, address: null })
    .where((eb) => eb.and({ orgId: org.id, actorId: discordId }))
    .execute();
}
