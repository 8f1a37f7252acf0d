import { setImmediate } from 'node:timers/promises';
import type { PostgresPool, PostgresPoolClient } from 'kysely';
import { messageOf } from '../../platform/errors.ts';
import { Turns } from '../../platform/turns.ts';
import { poolClient, type Rows } from '../pool-client.ts';
import { stopped, Thread } from './thread.ts';
import { readRows, writeValue } from './values.ts';

/** So that a disk that keeps failing does not have every query start a thread. */
const RETRY_AFTER_MS = 3_000;
const LONGEST_GIVING_WAY_MS = 150;

/** A pool of one connection, so queries and transactions take turns. It restarts a thread that has ended. */
export class EmbeddedPool implements PostgresPool {
  readonly #folder: string;
  readonly #turns = new Turns();
  readonly #restartListeners = new Set<() => void>();
  #thread: Thread | undefined;
  #failedRestart: { error: Error; at: number } | undefined;

  constructor(folder: string) {
    this.#folder = folder;
  }

  async start(): Promise<Thread> {
    this.#thread = await Thread.start(this.#folder);
    return this.#thread;
  }

  /** Gives the function that stops listening. */
  onRestart(listener: () => void): () => void {
    this.#restartListeners.add(listener);
    return () => this.#restartListeners.delete(listener);
  }

  async connect(): Promise<PostgresPoolClient> {
    const endTurn = await this.#turns.take();
    try {
      if (!this.#thread) throw new Error('The database is closed.');
      const thread = this.#thread.ended ? await this.#restart(this.#thread) : this.#thread;
      // A client stays with its thread, so the rest of a lost transaction never runs on the next one.
      return poolClient((sql, parameters) => run(thread, sql, parameters), endTurn);
    } catch (error) {
      endTurn();
      throw error;
    }
  }

  /** Resolves when nobody is using the database, or has been kept waiting long enough. */
  async lull(): Promise<void> {
    const giveUpAt = performance.now() + LONGEST_GIVING_WAY_MS;
    // Whoever had the last turn asks for the next before the event loop comes round.
    for (await setImmediate(); this.#turns.callers > 0 && performance.now() < giveUpAt; await setImmediate())
      await this.#turns.run(async () => {});
  }

  end(): Promise<void> {
    return this.#turns.run(async () => {
      await this.#thread?.close();
      this.#thread = undefined;
    });
  }

  async #restart(ended: Thread): Promise<Thread> {
    const failed = this.#failedRestart;
    if (failed && performance.now() - failed.at < RETRY_AFTER_MS) throw failed.error;
    await ended.close();
    const thread = await this.start().catch((error: unknown) => {
      this.#failedRestart = { error: stopped(messageOf(error)), at: performance.now() };
      throw this.#failedRestart.error;
    });
    for (const listener of this.#restartListeners) listener();
    return thread;
  }
}

async function run(thread: Thread, sql: string, parameters: readonly unknown[]): Promise<Rows> {
  const result = await thread.query(sql, parameters.map(writeValue));
  const [command = '', ...counts] = result.tag.split(' ');
  return { command, rowCount: Number(counts.at(-1)) || 0, rows: await readRows(result) };
}
