import type pg from 'pg';
import { parserFor } from './column-types.ts';
import { createDb, type Database } from './database.ts';
import { waysToConnect } from './postgres/address.ts';
import { PreparingPool } from './postgres/pool.ts';
import { cannotConnect, findWorkingWay } from './postgres/probe.ts';
import { PostgresSession } from './postgres/session.ts';

const CONNECTION: pg.ClientConfig = {
  application_name: 'gatehouse',
  connectionTimeoutMillis: 5_000,
  keepAlive: true,
  // The system's own delay is two hours, for which a query to a vanished server would wait.
  keepAliveInitialDelayMillis: 10_000,
  types: { getTypeParser: parserFor },
};

export async function openPostgres(url: string): Promise<Database> {
  const ways = waysToConnect(url).map((way) => ({ ...CONNECTION, ...way }));
  const config = await findWorkingWay(ways).catch((error: unknown) => {
    throw cannotConnect(error);
  });
  const pool = new PreparingPool(config);
  const session = new PostgresSession(config);
  const close = async (): Promise<void> => {
    await session.close();
    await pool.end();
  };
  await session.start().catch(async (error: unknown) => {
    await close();
    throw cannotConnect(error);
  });
  return {
    kind: 'postgres',
    db: createDb(pool),
    // Each query has a connection of its own.
    lull: async () => {},
    leases: session,
    peers: session,
    close,
  };
}
