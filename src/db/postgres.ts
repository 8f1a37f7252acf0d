import { PostgresDialect } from 'kysely';
import pg from 'pg';
import { messageOf, StartupError } from '../platform/errors.ts';
import { createDb, type Database } from './database.ts';
import { PostgresSession } from './postgres-session.ts';

const OLDEST_VERSION = 15;
/** A process that freezes or vanishes inside a change holds its org's row lock until PostgreSQL ends it. */
const ABANDONED_MS = 15_000;

export async function openPostgres(url: string): Promise<Database> {
  const types = new pg.TypeOverrides();
  types.setTypeParser(pg.types.builtins.INT8, Number);
  const config: pg.ClientConfig = {
    connectionString: url,
    application_name: 'gatehouse',
    connectionTimeoutMillis: 5_000,
    keepAlive: true,
    // The system's own delay is two hours, for which a query to a vanished server would wait.
    keepAliveInitialDelayMillis: 10_000,
    idle_in_transaction_session_timeout: ABANDONED_MS,
    // A session that is stuck sending rows to such a process does not count as idle.
    options: `-c tcp_user_timeout=${ABANDONED_MS}`,
    types,
  };
  const pool = new pg.Pool({ ...config, max: 10, connectionTimeoutMillis: 30_000 });
  // A broken connection fails its query, if it has one. Unheard, the event would also end the process.
  pool.on('error', () => {});
  pool.on('connect', (client) => client.on('error', () => {}));
  const session = new PostgresSession(config);
  const close = async (): Promise<void> => {
    await session.close();
    await pool.end();
  };

  try {
    await session.start();
    const { rows } = await pool.query<{ server_version_num: string }>('show server_version_num');
    if (Number(rows[0]?.server_version_num) < OLDEST_VERSION * 10_000) {
      throw new Error(`it is older than version ${OLDEST_VERSION}`);
    }
  } catch (error) {
    await close();
    throw new StartupError(
      `The PostgreSQL database cannot be reached (${messageOf(error)}): check that it is running and that DATABASE_URL is right, or unset DATABASE_URL to use the embedded one.`,
    );
  }
  return {
    kind: 'postgres',
    db: createDb(new PostgresDialect({ pool })),
    leases: session,
    peers: session,
    close,
  };
}
