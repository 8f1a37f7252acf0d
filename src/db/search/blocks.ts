// Visiting a row costs the database far more than reading its text, and an index of trigrams would double the time
// of an import. So the texts of neighbouring rows are copied into one block, and a search reads the blocks.
// A block is either true or empty. Rows whose block is empty, and the newest, which have none, are read directly.
import { type RawBuilder, sql } from 'kysely';
import type { Db, Tx } from '../tables.ts';
import type { Source } from './sources.ts';

const ROWS_IN_BLOCK = 64;
/** Reading this many rows directly takes about a millisecond. */
const MOST_UNPACKED = 1_024;
/** So that other queries get their turn in between. */
const BLOCKS_AT_ONCE = 100;

/** Stands between the texts in a block. */
export const SEPARATOR = sql<string>`chr(1)`;

export const withoutSeparator = (text: RawBuilder<string | null>): RawBuilder<string> =>
  sql`replace(coalesce(${text}, ''), ${SEPARATOR}, ' ')`;

export const blocksOf = (orgId: string, { name }: Source): RawBuilder<unknown> =>
  sql`search_blocks block where block.org_id = ${orgId} and source = ${name}`;

/** The rows that are newer than every block. */
export const newestRows = (orgId: string, source: Source): RawBuilder<unknown> =>
  sql`${source.table} where org_id = ${orgId}
    and ${source.place} > (select coalesce(max(last), 0) from ${blocksOf(orgId, source)})`;

/** The rows that `block` stands for. */
export const rowsOfBlock = ({ table, place }: Source): RawBuilder<unknown> =>
  sql`${table} where org_id = block.org_id and ${place} between block.first and block.last`;

/** Packs rows into blocks once there are enough outside them to slow a search. It leaves a busy org for later. */
export async function packIfDue(db: Db, orgId: string, source: Source): Promise<void> {
  if (db.isTransaction) return;
  while ((await countUnpacked(db, orgId, source)) >= MOST_UNPACKED) {
    if (!(await db.transaction().execute((tx) => pack(tx, orgId, source)))) return;
  }
}

async function countUnpacked(db: Db, orgId: string, source: Source): Promise<number> {
  const { rows } = await sql<{ count: number }>`
    select (select count(*) from ${blocksOf(orgId, source)} and texts is null) * ${sql.lit(ROWS_IN_BLOCK)} + (
      select count(*) from (
        select from ${newestRows(orgId, source)} order by ${source.place} limit ${sql.lit(MOST_UNPACKED)}
      ) newest
    ) as count
  `.execute(db);
  return rows[0]?.count ?? 0;
}

/** Every change holds its org's row, so with that in hand no row can be on its way into a block's range. */
async function pack(tx: Tx, orgId: string, source: Source): Promise<boolean> {
  const locked = await sql`select from orgs where id = ${orgId} for no key update skip locked`.execute(tx);
  if (locked.rows.length === 0) return false;
  const text = withoutSeparator(source.text);
  await sql`
    update search_blocks block set (ids, texts) = (
      select array_agg(id), coalesce(string_agg(${text}, ${SEPARATOR}), '') from ${rowsOfBlock(source)}
    )
    where (org_id, source) = (${orgId}, ${source.name}) and last = any(array(
      select last from ${blocksOf(orgId, source)} and texts is null limit ${sql.lit(BLOCKS_AT_ONCE)}))
  `.execute(tx);
  await sql`
    insert into search_blocks (org_id, source, first, last, ids, texts)
    select ${orgId}, ${source.name}, min(place), max(place), array_agg(id), string_agg(text, ${SEPARATOR}) from (
      select id, ${source.place} as place, ${text} as text, row_number() over (order by ${source.place}) - 1 as rank
      from ${newestRows(orgId, source)} order by ${source.place} limit ${sql.lit(BLOCKS_AT_ONCE * ROWS_IN_BLOCK)}
    ) newest
    group by rank / ${sql.lit(ROWS_IN_BLOCK)} having count(*) = ${sql.lit(ROWS_IN_BLOCK)}
  `.execute(tx);
  return true;
}
