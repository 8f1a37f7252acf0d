import { randomUUID } from 'node:crypto';
import { sql } from 'kysely';
import pg from 'pg';
import { Turns } from '../../platform/turns.ts';
import type { Leases, Peers } from '../database.ts';
import type { Db } from '../tables.ts';

const CHANNEL = 'gatehouse';
const HEARTBEAT_MS = 1_000;
/** PostgreSQL ends a session that misses its heartbeats, so a machine that vanishes gives up its locks. */
const SILENCE_MS = 8_000;
/** We stop trusting our locks a little before PostgreSQL can give them to another process. */
const TRUST_MS = SILENCE_MS - HEARTBEAT_MS;

/** The one long-lived connection, which holds this process's advisory locks and listens to its peers. */
export class PostgresSession implements Leases, Peers {
  readonly #config: pg.ClientConfig;
  readonly #self = randomUUID();
  readonly #held = new Set<string>();
  readonly #listeners = new Set<(message: string | undefined) => void>();
  readonly #losers = new Set<() => void>();
  readonly #turns = new Turns();
  #client: pg.Client | undefined;
  #timer: NodeJS.Timeout | undefined;
  #closed = false;
  /** When the last request that PostgreSQL answered was sent. */
  #provedAt = 0;

  constructor(config: pg.ClientConfig) {
    this.#config = { ...config, query_timeout: SILENCE_MS / 2 };
  }

  async start(): Promise<void> {
    await this.#use(async () => {});
    this.#beat();
  }

  acquire(name: string): Promise<boolean> {
    if (this.holds(name)) return Promise.resolve(true);
    return this.#use(async (client) => {
      if (this.#held.has(name)) return true;
      const { rows } = await client.query<{ won: boolean }>(
        'select pg_try_advisory_lock(hashtextextended($1, 0)) as won',
        [name],
      );
      if (rows[0]?.won) this.#held.add(name);
      return this.#held.has(name);
    });
  }

  async release(name: string): Promise<void> {
    if (!this.#held.delete(name)) return;
    // A failure ends the session, which releases the lock as well.
    await this.#use((client) =>
      client.query('select pg_advisory_unlock(hashtextextended($1, 0))', [name]),
    ).catch(() => {});
  }

  holds(name: string): boolean {
    this.#dropIfSilent();
    return this.#held.has(name);
  }

  onLost(listener: () => void): () => void {
    this.#losers.add(listener);
    return () => this.#losers.delete(listener);
  }

  async tell(db: Db, message: string): Promise<void> {
    await sql`select pg_notify(${CHANNEL}, ${this.#self + message})`.execute(db);
  }

  listen(listener: (message: string | undefined) => void): () => void {
    this.#listeners.add(listener);
    return () => this.#listeners.delete(listener);
  }

  async close(): Promise<void> {
    this.#closed = true;
    clearTimeout(this.#timer);
    await this.#turns.run(async () => this.#client?.end());
  }

  #beat(): void {
    if (this.#closed) return;
    this.#timer = setTimeout(async () => {
      // After a failure, the next beat connects again.
      await this.#use(async (client) => {
        const sentAt = performance.now();
        await client.query('select 1');
        this.#provedAt = sentAt;
      }).catch(() => {});
      this.#beat();
    }, HEARTBEAT_MS);
  }

  #use<T>(work: (client: pg.Client) => Promise<T>): Promise<T> {
    return this.#turns.run(async () => {
      if (this.#closed) throw new Error('The database is closed.');
      this.#dropIfSilent();
      const client = this.#client ?? (await this.#connect());
      try {
        return await work(client);
      } catch (error) {
        this.#drop(client);
        throw error;
      }
    });
  }

  async #connect(): Promise<pg.Client> {
    const client = new pg.Client(this.#config);
    client.on('error', () => this.#drop(client));
    client.on('notification', ({ payload = '' }) => {
      if (!payload.startsWith(this.#self)) this.#hear(payload.slice(this.#self.length));
    });
    try {
      await client.connect();
      this.#provedAt = performance.now();
      await client.query(`set idle_session_timeout = ${SILENCE_MS}; listen ${CHANNEL}`);
    } catch (error) {
      this.#drop(client);
      throw error;
    }
    this.#client = client;
    this.#hear(undefined);
    return client;
  }

  #drop(client: pg.Client): void {
    client.end().catch(() => {});
    if (this.#client !== client) return;
    this.#client = undefined;
    this.#held.clear();
    for (const listener of this.#losers) listener();
    this.#hear(undefined);
  }

  /** A process that was frozen knows from its own clock, before it has read that its session was ended. */
  #dropIfSilent(): void {
    if (this.#client && performance.now() - this.#provedAt > TRUST_MS) this.#drop(this.#client);
  }

  #hear(message: string | undefined): void {
    for (const listener of this.#listeners) listener(message);
  }
}
