import { Worker } from 'node:worker_threads';
import pg from 'pg';
import { messageOf } from '../../platform/errors.ts';
import type { Answer, Request, Result, Value } from './messages.ts';
import { codeToRun } from './script.ts';

/** With the SQLSTATE of a PostgreSQL server that has crashed, so that it is treated as that outage is. */
export function stopped(cause: string): Error {
  return Object.assign(new Error(`The embedded database stopped: ${cause}`), { code: '57P02' });
}

/** One life of the database's thread. It takes one request at a time, and once it has ended it refuses all. */
export class Thread {
  readonly #worker: Worker;
  readonly #exited: Promise<void>;
  #onAnswer: ((answer: Answer) => void) | undefined;
  #cause: string | undefined;

  /** Resolves once the database has recovered and is open. */
  static async start(folder: string): Promise<Thread> {
    const thread = new Thread(folder);
    const answer = await thread.#nextAnswer();
    if (answer.kind !== 'halted') return thread;
    await thread.close();
    throw new Error(answer.cause);
  }

  private constructor(folder: string) {
    this.#worker = new Worker(codeToRun('worker'), {
      eval: true,
      workerData: folder,
      resourceLimits: { maxYoungGenerationSizeMb: 2 },
    });
    this.#worker.on('message', (answer: Answer) => this.#hear(answer));
    this.#worker.on('error', (error) => this.#hear({ kind: 'halted', cause: messageOf(error) }));
    this.#exited = new Promise((resolve) => {
      this.#worker.once('exit', () => {
        this.#hear({ kind: 'halted', cause: 'its thread ended' });
        resolve();
      });
    });
  }

  get ended(): boolean {
    return this.#cause !== undefined;
  }

  async query(sql: string, values: Value[]): Promise<Result> {
    if (this.#cause !== undefined) throw stopped(this.#cause);
    this.#send({ kind: 'query', sql, values });
    const answer = await this.#nextAnswer();
    if (answer.kind === 'result') return answer;
    if (answer.kind !== 'failure') throw stopped(this.#cause ?? 'it answered out of turn');
    throw Object.assign(new pg.DatabaseError(answer.fields.message, 0, 'error'), answer.fields);
  }

  /** Resolves once the thread is gone, and so can write no more to the folder. */
  async close(): Promise<void> {
    this.#worker.ref();
    if (!this.ended) this.#send({ kind: 'close' });
    await this.#exited;
  }

  #send(request: Request): void {
    this.#worker.postMessage(request);
  }

  /** The thread keeps the process alive only while an answer is awaited. */
  #nextAnswer(): Promise<Answer> {
    this.#worker.ref();
    return new Promise((resolve) => {
      this.#onAnswer = resolve;
    });
  }

  #hear(answer: Answer): void {
    if (answer.kind === 'halted') this.#cause ??= answer.cause;
    else this.#worker.unref();
    this.#onAnswer?.(answer);
    this.#onAnswer = undefined;
  }
}
