import type { App } from '../core/app.ts';
import { backoffMs, MINUTE, SECOND } from '../core/clock.ts';
import { messageOf, StartupError } from '../core/errors.ts';
import { type Loop, startLoop } from '../core/loop.ts';
import type { Registry } from './command.ts';
import { DiscordSession } from './session.ts';

const LEASE = 'discord';
/** How soon a standby takes over from a process that has died. */
const CLAIM_EVERY_MS = 2 * SECOND;

export type GatewayState =
  | { kind: 'connected'; applicationId: string }
  /** Another process holds the gateway. */
  | { kind: 'standby' }
  | { kind: 'retrying'; why: string }
  /** Only a person can mend it. */
  | { kind: 'failed'; error: StartupError };

/** Holds the Discord connection while this process has the lease for it. */
export class Gateway {
  /** How the first attempt went. */
  readonly started: Promise<GatewayState>;
  readonly #app: App;
  readonly #createSession: () => DiscordSession;
  readonly #loop: Loop;
  #session: DiscordSession | undefined;
  #state: GatewayState = { kind: 'retrying', why: 'Discord is not connected yet.' };
  #failures = 0;

  constructor(app: App, token: string, registry: Registry) {
    this.#app = app;
    this.#createSession = () => new DiscordSession(app, token, registry, () => this.#loop.wake());
    let report = (_state: GatewayState): void => {};
    this.started = new Promise((resolve) => {
      report = resolve;
    });
    // While the database is down the lease cannot be asked for. The session stays, so that commands can say so.
    this.#loop = startLoop(app, 'Holding the Discord connection', () =>
      this.#step().finally(() => report(this.#state)),
    );
  }

  /** Why the bot is not ready, if it is not. A standby is. */
  problem(): string | undefined {
    const state = this.#state;
    if (state.kind === 'failed') return state.error.message;
    if (state.kind === 'retrying') return state.why;
    return state.kind === 'standby' || this.#session?.connected ? undefined : 'Discord is reconnecting.';
  }

  async stop(): Promise<void> {
    await this.#loop.stop();
    await this.#close();
    await this.#app.leases.release(LEASE);
  }

  async #step(): Promise<number> {
    if (this.#state.kind === 'failed') return 60 * MINUTE;
    if (!(await this.#app.leases.acquire(LEASE))) {
      await this.#close();
      this.#state = { kind: 'standby' };
      return CLAIM_EVERY_MS;
    }
    try {
      if (this.#session?.ended) throw this.#session.ended;
      if (this.#session) return CLAIM_EVERY_MS;
      this.#session = this.#createSession();
      await this.#session.open();
      this.#state = { kind: 'connected', applicationId: this.#session.applicationId };
      this.#failures = 0;
      this.#app.log.info('Connected to Discord');
      return CLAIM_EVERY_MS;
    } catch (error) {
      return this.#fail(error);
    }
  }

  async #fail(error: unknown): Promise<number> {
    const { log, leases } = this.#app;
    const wasRunning = this.#state.kind !== 'retrying' || this.#failures > 0;
    this.#failures += 1;
    if (error instanceof StartupError) {
      this.#state = { kind: 'failed', error };
      // At the start, the caller says it.
      if (wasRunning) log.error(error.message);
    } else {
      this.#state = { kind: 'retrying', why: 'Discord cannot be reached.' };
      if (this.#failures === 1)
        log.warn(`Discord cannot be reached (${messageOf(error)}), and will be tried again`);
    }
    await this.#close();
    await leases.release(LEASE);
    return backoffMs(this.#failures, 2 * MINUTE);
  }

  async #close(): Promise<void> {
    const session = this.#session;
    this.#session = undefined;
    await session?.close();
  }
}
