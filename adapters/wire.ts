import { connect, type Socket } from 'node:net';
import type { ConnectOptions, GameError } from './adapter.ts';
import { type ConsoleNames, closedByUs, connectionLost, loginTimedOut, replyTimedOut } from './failures.ts';

/** 200,000 rows of a ban list, each with a name and the longest reason, fit in `replyBytes`. */
const DEFAULT_LIMITS = { connectMs: 5000, replyMs: 8000, replyBytes: 128 * 2 ** 20 };
const LONGEST_PIECE = 2 ** 20;
/** Long enough for a batch in flight to finish. */
const CLOSE_GRACE_MS = 2000;

/** One socket's life: a queue of requests, their deadlines, and a single cause of death. */
export class Wire {
  readonly socket: Socket;
  readonly closed: Promise<GameError>;
  /** `pieceBytes` caps one line or frame. */
  readonly limits: typeof DEFAULT_LIMITS & { pieceBytes: number };
  readonly #names: ConsoleNames;
  readonly #signal: AbortSignal | undefined;
  #failure: GameError | undefined;
  #announce: (failure: GameError) => void = () => {};
  #explainHangUp: (() => GameError) | undefined;
  #waiter: { timer: NodeJS.Timeout; reject: (failure: GameError) => void } | undefined;
  #queue: Promise<unknown> = Promise.resolve();
  #closing = false;

  constructor({ host, port, limits, signal }: ConnectOptions, names: ConsoleNames) {
    const replyBytes = limits?.replyBytes ?? DEFAULT_LIMITS.replyBytes;
    this.limits = {
      connectMs: limits?.connectMs ?? DEFAULT_LIMITS.connectMs,
      replyMs: limits?.replyMs ?? DEFAULT_LIMITS.replyMs,
      replyBytes,
      pieceBytes: Math.min(replyBytes, LONGEST_PIECE),
    };
    this.#names = names;
    this.#signal = signal;
    this.closed = new Promise((resolve) => {
      this.#announce = resolve;
    });
    this.socket = connect({ host, port, noDelay: true, keepAlive: true, keepAliveInitialDelay: 30_000 });
    this.#watchSocket();
  }

  /** For a caller that takes over a connection that another began. */
  setReplyLimit(replyMs = DEFAULT_LIMITS.replyMs): void {
    this.limits.replyMs = replyMs;
  }

  get open(): boolean {
    return this.#failure === undefined;
  }

  /** Runs a login under one deadline. `explainHangUp` says what it means if the server leaves meanwhile. */
  async logIn(explainHangUp: () => GameError, start: (done: () => void) => void): Promise<void> {
    const abort = (): unknown => this.fail(closedByUs());
    if (this.#signal?.aborted) abort();
    this.#signal?.addEventListener('abort', abort);
    this.#explainHangUp = explainHangUp;
    try {
      await this.#wait<void>(this.limits.connectMs, () => loginTimedOut(this.#names), start);
    } finally {
      this.#explainHangUp = undefined;
      this.#signal?.removeEventListener('abort', abort);
    }
  }

  /** Waits for one reply. Only one may be awaited at a time, which `inTurn` sees to. */
  reply<T>(start: (done: (reply: T) => void) => void): Promise<T> {
    return this.#wait(this.limits.replyMs, replyTimedOut, start);
  }

  /** Part of the awaited reply came, so its silence starts again. */
  progress(): void {
    this.#waiter?.timer.refresh();
  }

  inTurn<T>(task: () => Promise<T>): Promise<T> {
    if (this.#closing) return Promise.reject(this.#failure ?? closedByUs());
    const result = this.#queue.then(() => (this.#failure ? Promise.reject(this.#failure) : task()));
    // Holding `result` itself would keep the last reply, which can be a whole ban list, in memory.
    const forget = (): void => {};
    this.#queue = result.then(forget, forget);
    return result;
  }

  /** Ends the connection, and returns the first cause given. */
  fail(failure: GameError): GameError {
    this.#failure ??= failure;
    this.#waiter?.reject(this.#failure);
    this.socket.destroy();
    this.#announce(this.#failure);
    return this.#failure;
  }

  /** Lets queued requests finish, then calls `goodbye`, which should make the server hang up. */
  async close(goodbye: () => void): Promise<void> {
    if (!this.#closing) void this.#queue.then(() => this.open && goodbye());
    this.#closing = true;
    const timer = setTimeout(() => this.fail(closedByUs()), CLOSE_GRACE_MS);
    await this.closed;
    clearTimeout(timer);
  }

  async #wait<T>(ms: number, late: () => GameError, start: (done: (value: T) => void) => void): Promise<T> {
    if (this.#failure) throw this.#failure;
    const timer = setTimeout(() => this.fail(late()), ms);
    try {
      return await new Promise<T>((resolve, reject) => {
        this.#waiter = { timer, reject };
        start(resolve);
      });
    } finally {
      clearTimeout(timer);
      this.#waiter = undefined;
    }
  }

  #watchSocket(): void {
    let connected = false;
    let code: string | undefined;
    this.socket.once('connect', () => {
      connected = true;
    });
    this.socket.on('error', (error: NodeJS.ErrnoException) => {
      code ??= error.code;
    });
    this.socket.once('close', () => {
      if (this.#closing) this.fail(closedByUs());
      else if (this.#explainHangUp && code === undefined) this.fail(this.#explainHangUp());
      else this.fail(connectionLost(this.#names, code, connected || code === 'ECONNRESET'));
    });
  }
}
