import { type RawBuilder, type SqlBool, sql } from 'kysely';
import { findText, MOST_FOUND } from '../db/search/find.ts';
import { NAMES } from '../db/search/sources.ts';
import { keyOfName } from '../db/sql.ts';
import type { Db } from '../db/tables.ts';
import { storable } from '../platform/text.ts';

/** No character sorts after this one. */
const LAST_CHARACTER = '\u{10FFFF}';

/** The accounts whose name holds the text. Of very many it gives some, and those whose whole name it is. */
export async function findNamesakes(
  db: Db,
  orgId: string,
  text: string,
): Promise<{ accountIds: string[]; partial: boolean }> {
  const { ids, partial } = await findText(db, orgId, NAMES, text);
  if (!partial) return { accountIds: ids, partial };
  const { rows } = await sql<{ id: string }>`
    select id from accounts where org_id = ${orgId} and name is not null and name_key = ${keyOfName(text)}
    limit ${sql.lit(MOST_FOUND)}
  `.execute(db);
  return { accountIds: [...new Set([...ids, ...rows.map(({ id }) => id)])], partial };
}

/** For a query on `players`. It is a range, since a kept plan cannot use the index for `starts_with`. */
export function usernameStartsWith(typed: string): RawBuilder<SqlBool> {
  const start = sql`lower(${storable(typed.replace(/^@/, ''))}::text)`;
  return sql`lower(username) ~>=~ ${start} and lower(username) ~<~ (${start} || ${LAST_CHARACTER})`;
}
