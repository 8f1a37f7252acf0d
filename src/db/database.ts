import { Kysely, PostgresDialect, type PostgresPool } from 'kysely';
import type { Answerer } from './folder-socket.ts';
import { camelCaseNames, SnakeCaseCompiler } from './naming.ts';
import type { Db, Tables } from './tables.ts';

/** The right to do a job that only one process may do. It ends when the process does. */
export interface Leases {
  /** True while this process holds the lease, so it is safe to ask again. Throws when the database is down. */
  acquire(name: string): Promise<boolean>;
  release(name: string): Promise<void>;
  /** Whether it is certainly held at this moment. Absent, like `onLost`, where a lease cannot be lost. */
  holds?(name: string): boolean;
  /** Calls back when every lease is lost at once. Gives the function that stops listening. */
  onLost?(listener: () => void): () => void;
}

/** The other processes on the same database. */
export interface Peers {
  /** Delivered when the transaction commits. */
  tell(db: Db, message: string): Promise<void>;
  /** `message` is undefined after a gap in which messages may have been missed. */
  listen(listener: (message: string | undefined) => void): () => void;
}

export interface Database {
  kind: 'embedded' | 'postgres';
  db: Db;
  leases: Leases;
  peers: Peers;
  /** Long work awaits this before each slice, so that it does not come between the queries of a command or page. */
  lull(): Promise<void>;
  /** For a database that only one process can open: answers the others' questions about it. */
  answer?(answerer: Answerer): void;
  close(): Promise<void>;
}

class Dialect extends PostgresDialect {
  override createQueryCompiler(): SnakeCaseCompiler {
    return new SnakeCaseCompiler();
  }
}

export function createDb(pool: PostgresPool): Db {
  return new Kysely<Tables>({ dialect: new Dialect({ pool }), plugins: [camelCaseNames] });
}
