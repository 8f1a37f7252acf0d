import { type RawBuilder, type SqlBool, sql } from 'kysely';
import type { Db } from '../tables.ts';
import { blocksOf, newestRows, packIfDue, rowsOfBlock, SEPARATOR, withoutSeparator } from './blocks.ts';
import type { Source } from './sources.ts';

/** With more matches than this, testing rows one by one soon fills a page. */
export const MOST_FOUND = 300;

/** The rows that hold a text. */
export interface Found {
  ids: string[];
  /** There may be more, and these are only some of the newest. */
  partial: boolean;
  /** Tests one row of the source's table. */
  test: RawBuilder<SqlBool>;
}

/** Finds the org's rows that hold what a user typed, with no wildcards. */
export async function findText(db: Db, orgId: string, source: Source, typed: string): Promise<Found> {
  const test = sql<SqlBool>`strpos(${source.text}, ${source.fold(typed)}) > 0`;
  if (typed === '') return { ids: [], partial: true, test };
  await packIfDue(db, orgId, source);
  const part = sql`(select ${withoutSeparator(source.fold(typed))})`;
  // `offset 0` holds the planner to this order, in which it can stop at the limit, and sorts no block's text.
  const { rows } = await sql<{ id: string }>`
    select id from (select id from ${newestRows(orgId, source)} and ${test} order by ${source.place} desc) newest
    union all
    select id from (select * from ${blocksOf(orgId, source)} and texts is null offset 0) block
    cross join lateral (select id from ${rowsOfBlock(source)} and ${test} offset 0) changed
    union all
    select id from (
      select last from ${blocksOf(orgId, source)} and strpos(texts, ${part}) > 0
      order by last desc limit ${sql.lit(MOST_FOUND)}
    ) holding
    cross join lateral (select ids, texts from ${blocksOf(orgId, source)} and last = holding.last offset 0) block
    cross join unnest(ids, string_to_array(texts, ${SEPARATOR})) as packed (id, text)
    where text <> '' and strpos(text, ${part}) > 0
    limit ${sql.lit(MOST_FOUND)}
  `.execute(db);
  return { ids: rows.map(({ id }) => id), partial: rows.length === MOST_FOUND, test };
}

/** A condition for the rows that any of these found, or that have one of `otherIds`. */
export function anyFound(
  idColumn: string,
  found: readonly Found[],
  otherIds: readonly string[] = [],
): RawBuilder<SqlBool> {
  const ids = [...found.flatMap((each) => (each.partial ? [] : each.ids)), ...otherIds];
  const tests = found.filter(({ partial }) => partial).map(({ test }) => test);
  if (tests.length === 0) return sql`${sql.ref(idColumn)} = any(${ids}::uuid[])`;
  // As a subquery the ids are hashed, where `= any` would go through them all for each row.
  if (ids.length > 0) tests.push(sql`${sql.ref(idColumn)} in (select unnest(${ids}::uuid[]))`);
  return sql`(${sql.join(tests, sql` or `)})`;
}
