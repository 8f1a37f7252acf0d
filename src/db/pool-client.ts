import type { PostgresCursor, PostgresPoolClient, PostgresQueryResult } from 'kysely';

export interface Rows {
  /** The first word of what PostgreSQL says that it did, such as `INSERT`. */
  command: string;
  rowCount: number | null;
  rows: unknown[];
}

/** For each connection. */
export const MOST_PREPARED = 300;
/** A longer statement is a list of values, which has a large plan and is unlikely to come again. */
export const LONGEST_PREPARED = 8_000;
/** Statements that can change which columns a prepared `select *` gives, after which PostgreSQL refuses it. */
export const CHANGES_COLUMNS = /^(ALTER|DROP)\b/;

/** A connection as Kysely's PostgreSQL driver wants it. */
export function poolClient(
  run: (sql: string, parameters: readonly unknown[]) => Promise<Rows>,
  release: (isBroken?: boolean) => void,
): PostgresPoolClient {
  function query<Row>(sql: string, parameters: readonly unknown[]): Promise<PostgresQueryResult<Row>>;
  function query<Row>(cursor: PostgresCursor<Row>): PostgresCursor<Row>;
  function query(sql: unknown, parameters: readonly unknown[] = []): unknown {
    if (typeof sql !== 'string') throw new Error('Rows cannot be streamed: read them in slices.');
    return run(sql, parameters);
  }
  return { query, release };
}
