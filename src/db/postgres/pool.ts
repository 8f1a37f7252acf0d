import type { PostgresPool, PostgresPoolClient } from 'kysely';
import pg from 'pg';
import { errorCode } from '../../platform/errors.ts';
import { CHANGES_COLUMNS, LONGEST_PREPARED, MOST_PREPARED, poolClient, type Rows } from '../pool-client.ts';

/** A process that freezes or vanishes inside a change holds its org's row lock until PostgreSQL ends it. */
const ABANDONED_MS = 15_000;
/** Set after connecting, as PgBouncer refuses them as startup parameters. */
const SETTINGS = [
  `idle_in_transaction_session_timeout = ${ABANDONED_MS}`,
  // A session that is stuck sending rows to such a process does not count as idle.
  `tcp_user_timeout = ${ABANDONED_MS}`,
  // `pg` reads a date in any other style as null, which would make a ban permanent.
  'datestyle = iso',
  // A change reads what is latest once it has its org's lock.
  "default_transaction_isolation = 'read committed'",
];
/** Among other things, "cached plan must not change result type". */
const NOT_SUPPORTED = '0A000';

interface Prepared {
  /** By their text. */
  names: Map<string, string>;
  generation: number;
}

/** Runs queries as prepared statements, as parsing and planning most of ours takes longer than the work. */
export class PreparingPool implements PostgresPool {
  readonly #pool: pg.Pool;
  readonly #prepared = new WeakMap<pg.PoolClient, Prepared>();
  /** Goes up when every connection must prepare its statements again. */
  #generation = 0;
  #named = 0;

  constructor(config: pg.ClientConfig) {
    this.#pool = new pg.Pool({
      ...config,
      min: 4,
      max: 10,
      idleTimeoutMillis: 60_000,
      connectionTimeoutMillis: 30_000,
      async onConnect(client) {
        // A broken connection fails its query, if it has one. Unheard, the event would also end the process.
        client.on('error', () => {});
        await client.query(SETTINGS.map((setting) => `set ${setting}`).join('; '));
      },
    });
    this.#pool.on('error', () => {});
  }

  async connect(): Promise<PostgresPoolClient> {
    const client = await this.#pool.connect();
    let outdatedPlans = false;
    let inTransaction = false;
    const run = async (sql: string, parameters: readonly unknown[]): Promise<Rows> => {
      const result = await this.#run(client, sql, parameters).catch((error: unknown) => {
        if (errorCode(error) !== NOT_SUPPORTED) throw error;
        // Another process has changed a table.
        this.#generation += 1;
        if (inTransaction) throw error;
        return this.#run(client, sql, parameters);
      });
      inTransaction ||= result.command === 'BEGIN' || result.command === 'START';
      if (CHANGES_COLUMNS.test(result.command)) this.#generation += 1;
      outdatedPlans ||= CHANGES_COLUMNS.test(result.command) || result.command === 'DISCARD';
      return result;
    };
    return poolClient(run, (isBroken) => {
      // The other connections see the new columns, or the table that has grown, only from the commit on.
      if (outdatedPlans) this.#generation += 1;
      client.release(isBroken);
    });
  }

  end(): Promise<void> {
    return this.#pool.end();
  }

  async #run(client: pg.PoolClient, text: string, parameters: readonly unknown[]): Promise<Rows> {
    const isWorthKeeping = parameters.length > 0 && text.length <= LONGEST_PREPARED;
    const name = isWorthKeeping ? await this.#nameOf(client, text) : undefined;
    return client.query({ name, text, values: [...parameters] });
  }

  async #nameOf(client: pg.PoolClient, text: string): Promise<string> {
    let prepared = this.#prepared.get(client);
    const isFull = prepared && prepared.names.size >= MOST_PREPARED && !prepared.names.has(text);
    if (prepared?.generation !== this.#generation || isFull) {
      const generation = this.#generation;
      if (prepared) await forgetStatements(client);
      prepared = { names: new Map(), generation };
      this.#prepared.set(client, prepared);
    }
    const name = prepared.names.get(text) ?? `s${++this.#named}`;
    prepared.names.set(text, name);
    return name;
  }
}

async function forgetStatements(client: pg.PoolClient): Promise<void> {
  await client.query('deallocate all');
  // `pg` has no call for this, and would keep the text of every statement for as long as it is connected.
  Object.assign(Reflect.get(client, 'connection'), { parsedStatements: {}, submittedNamedStatements: {} });
}
