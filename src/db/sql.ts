import { isDeepStrictEqual } from 'node:util';
import { type Expression, type Insertable, type RawBuilder, type SqlBool, sql } from 'kysely';
import { storable } from '../platform/text.ts';
import { snakeCase } from './naming.ts';
import type { Db, Tables } from './tables.ts';

/** Rows to a statement. The embedded database runs one at a time, so long work is cut up. */
export const SLICE = 2_000;
const REPLAN_AFTER_ROWS = 200;

export function* slices<T>(items: readonly T[], size = SLICE): Generator<T[]> {
  for (let start = 0; start < items.length; start += size) yield items.slice(start, start + size);
}

/** The value for a jsonb column. */
export function json(value: unknown): string {
  return JSON.stringify(value, (_key, item: unknown) => (typeof item === 'string' ? storable(item) : item));
}

/** `column in (…)` as one parameter, so the list may be empty or long. */
export function oneOf(column: string, values: readonly (string | number)[]): RawBuilder<SqlBool> {
  // A plan for one value is kept and used again, where one for a list is made each time.
  return sql<SqlBool>`${sql.ref(column)} = ${values.length === 1 ? values[0] : sql`any(${values})`}`;
}

/** A table of these values, in a column named `asked`. As with `oneOf`, the plan for a single value is kept. */
export function eachOf(values: readonly string[]): RawBuilder<unknown> {
  return values.length === 1
    ? sql`(select ${values[0]}::text as asked) single`
    : sql`unnest(${values}::text[]) as asked`;
}

/** Whether the text holds what a user typed, in any case, with no wildcards. */
export function contains(text: string | Expression<string | null>, typed: string): RawBuilder<SqlBool> {
  const haystack = typeof text === 'string' ? sql.ref(text) : text;
  // Folding only A to Z takes under half the time, and is enough to find text that is all ASCII.
  const rules = /^[ -~]*$/.test(typed) ? sql`collate "C"` : sql``;
  return sql<SqlBool>`strpos(lower((${haystack}) ${rules}), lower(${storable(typed)}::text ${rules})) > 0`;
}

/** A typed name as `name_key` gives it, worked out once for the whole query. */
export function keyOfName(name: string): RawBuilder<string> {
  return sql<string>`(select name_key(${storable(name)}))`;
}

/** Whether the two look the same. It works out each row's key, so it is for small tables. */
export function sameName(column: string, name: string): RawBuilder<SqlBool> {
  return sql<SqlBool>`name_key(${sql.ref(column)}) = ${keyOfName(name)}`;
}

/** Finds a row that the user named by its name, in any case, or by its id. */
export function namedOrId(name: string): RawBuilder<SqlBool> {
  return isUuid(name) ? sql<SqlBool>`id = ${name}` : sameName('name', name);
}

export function isUuid(text: string): boolean {
  return /^[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}$/i.test(text);
}

function storableValue(value: unknown): unknown {
  if (typeof value === 'string') return storable(value);
  return Array.isArray(value) ? value.map(storableValue) : value;
}

/** Nulls are left out, which means the same to PostgreSQL and is much less to send. */
function toRecord(row: object, names: ReadonlyMap<string, string>): Record<string, unknown> {
  const record: Record<string, unknown> = {};
  for (const [key, name] of names) {
    const value: unknown = Reflect.get(row, key);
    if (value !== null && value !== undefined) record[name] = storableValue(value);
  }
  return record;
}

function isShared(rows: readonly object[], key: string): boolean {
  const first: unknown = Reflect.get(rows[0] ?? {}, key);
  return rows.every((row) => {
    const value: unknown = Reflect.get(row, key);
    return value === first || (Array.isArray(value) && isDeepStrictEqual(value, first));
  });
}

/**
 * Inserts any number of rows, far faster than a `values` list. The rows must all have the first one's keys,
 * and the table no jsonb column.
 */
export async function insertMany<Table extends keyof Tables>(
  db: Db,
  table: Table,
  rows: readonly Insertable<Tables[Table]>[],
  options: { skipConflicts?: boolean } = {},
): Promise<void> {
  const keys = Object.keys(rows[0] ?? {});
  const columns = sql.join(keys.map((key) => sql.id(key)));
  const named = (some: string[]): Map<string, string> => new Map(some.map((key) => [key, snakeCase(key)]));
  for (const slice of slices(rows)) {
    // Most columns are the same in every row, and are sent and parsed once.
    const shared = named(keys.filter((key) => isShared(slice, key)));
    const own = named(keys.filter((key) => !shared.has(key)));
    const base = JSON.stringify(toRecord(slice[0] ?? {}, shared));
    const records = JSON.stringify(slice.map((row) => toRecord(row, own)));
    await sql`
      insert into ${sql.table(table)} (${columns})
      select ${columns} from json_populate_recordset(
        json_populate_record(null::${sql.table(table)}, ${base}::text::json), ${records}::text::json)
      ${options.skipConflicts ? sql`on conflict do nothing` : sql``}
    `.execute(db);
    // A plan that was kept while the table was small, as for a foreign key's check, would read all of it each time.
    if (slice.length >= REPLAN_AFTER_ROWS) await sql`discard plans`.execute(db);
  }
}
