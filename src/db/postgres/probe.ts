import pg from 'pg';
import { errorCode, messageOf, StartupError } from '../../platform/errors.ts';

const OLDEST_VERSION = 15;
const ANSWER_WITHIN_MS = 10_000;
const NO_TLS = /does not support SSL/;
const BAD_CERTIFICATE = /CERT|SELF_SIGNED|UNABLE_TO_(VERIFY|GET_ISSUER)/;

/** Gives the first way that connects, having checked that Gatehouse can run on what is at the other end. */
export async function findWorkingWay(ways: pg.ClientConfig[]): Promise<pg.ClientConfig> {
  const failures: unknown[] = [];
  for (const way of ways) {
    const client = await connect(way).catch((error: unknown) => void failures.push(error));
    if (!client) continue;
    await checkServer(client, way).finally(() => client.end());
    return way;
  }
  throw failures.find((error) => !NO_TLS.test(messageOf(error))) ?? failures[0];
}

export function cannotConnect(error: unknown): StartupError {
  if (error instanceof StartupError) return error;
  return new StartupError(
    `The PostgreSQL database cannot be reached (${messageOf(error)}): ${adviceFor(error)}.`,
  );
}

function adviceFor(error: unknown): string {
  if (BAD_CERTIFICATE.test(errorCode(error) ?? ''))
    return "name your provider's CA file with sslrootcert= in DATABASE_URL and use the host name on its certificate, or use sslmode=require alone to encrypt without checking it";
  if (NO_TLS.test(messageOf(error))) return 'turn TLS on at the server, or take sslmode out of DATABASE_URL';
  return 'check that it is running and that DATABASE_URL is right, or unset DATABASE_URL to use the embedded one';
}

async function connect(way: pg.ClientConfig): Promise<pg.Client> {
  const client = new pg.Client({ ...way, query_timeout: ANSWER_WITHIN_MS });
  // A broken connection fails its query. Unheard, the event would also end the process.
  client.on('error', () => {});
  try {
    await client.connect();
    return client;
  } catch (error) {
    void client.end();
    throw error;
  }
}

async function checkServer(client: pg.Client, way: pg.ClientConfig): Promise<void> {
  const { rows } = await client.query<{ server_version_num: string }>('show server_version_num');
  if (Number(rows[0]?.server_version_num) < OLDEST_VERSION * 10_000)
    throw new Error(`it is older than version ${OLDEST_VERSION}`);
  const other = await connect(way);
  if (await shareSessions(client, other).finally(() => other.end())) {
    throw new StartupError(
      "DATABASE_URL leads to a pooler, such as PgBouncer, in transaction mode or statement mode, where Gatehouse's locks and notifications cannot work: set its pool_mode to session, or use your provider's direct or session address.",
    );
  }
}

/** Such a pooler either gives both clients the session that was last used, or moves each from one to the next. */
async function shareSessions(first: pg.Client, second: pg.Client): Promise<boolean> {
  const sessionsOf = async (client: pg.Client): Promise<unknown[]> => {
    const ask = async (): Promise<unknown> =>
      (await client.query('select pg_backend_pid() as id')).rows[0]?.id;
    return [await ask(), await ask(), await ask()];
  };
  const [ours, theirs] = [await sessionsOf(first), await sessionsOf(second)];
  return new Set(ours).size > 1 || new Set(theirs).size > 1 || ours[0] === theirs[0];
}
