import { setImmediate } from 'node:timers/promises';
import type { PGlite } from '@electric-sql/pglite';
import {
  CompiledQuery,
  type DatabaseConnection,
  type Dialect,
  type Driver,
  PostgresAdapter,
  PostgresIntrospector,
  PostgresQueryCompiler,
  type QueryResult,
} from 'kysely';
import { Turns } from '../platform/turns.ts';
import { Statements } from './pglite-statements.ts';

/** PGlite runs on our thread and never waits for I/O, so a run of queries must stop to let sockets be read. */
const BREATHE_AFTER_MS = 5;

export function pgliteDialect(pglite: PGlite): Dialect {
  return {
    createAdapter: () => new PostgresAdapter(),
    createDriver: () => createDriver(pglite),
    createIntrospector: (db) => new PostgresIntrospector(db),
    createQueryCompiler: () => new PostgresQueryCompiler(),
  };
}

/** There is one connection, so queries and transactions take turns. */
function createDriver(pglite: PGlite): Driver {
  const statements = new Statements(pglite);
  const turns = new Turns();
  let endTurn = (): void => {};
  let breathedAt = 0;

  const connection: DatabaseConnection = {
    async executeQuery<R>(query: CompiledQuery): Promise<QueryResult<R>> {
      if (performance.now() - breathedAt > BREATHE_AFTER_MS) {
        await setImmediate();
        breathedAt = performance.now();
      }
      return statements.run(query);
    },
    streamQuery() {
      throw new Error('The embedded database cannot stream: read in slices.');
    },
  };
  const run = async (statement: string): Promise<void> => {
    await connection.executeQuery(CompiledQuery.raw(statement));
  };

  return {
    async init() {},
    async acquireConnection() {
      endTurn = await turns.take();
      return connection;
    },
    async releaseConnection() {
      endTurn();
    },
    beginTransaction: () => run('begin'),
    commitTransaction: () => run('commit'),
    rollbackTransaction: () => run('rollback'),
    destroy: () => turns.run(() => pglite.close()),
  };
}
