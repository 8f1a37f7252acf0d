import type { App } from '../db/app.ts';
import { backoffMs, MINUTE, SECOND } from '../platform/clock.ts';
import { messageOf, StartupError } from '../platform/errors.ts';
import { type Loop, startLoop } from '../platform/loop.ts';
import { inviteLink } from './application.ts';
import { GATEWAY_LEASE } from './lease-gate.ts';
import { Logins, TooManyLogins } from './logins.ts';
import { DiscordSession, type SessionParts } from './session.ts';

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
  #stopping = false;
  #retryAt = 0;
  #invited = false;
  #reported = false;

  constructor(parts: Omit<SessionParts, 'logins'>) {
    const { app } = parts;
    const logins = new Logins(app);
    this.#app = app;
    this.#createSession = () => new DiscordSession({ ...parts, logins }, () => this.#loop.wake());
    let report = (_state: GatewayState): void => {};
    this.started = new Promise((resolve) => {
      report = resolve;
    });
    // While the database is down the lease cannot be asked for. The session stays, so that commands can say so.
    this.#loop = startLoop(app, 'Holding the Discord connection', () =>
      this.#step().finally(() => {
        this.#reported = true;
        report(this.#state);
      }),
    );
  }

  get connected(): boolean {
    return this.#state.kind === 'connected' && this.#session?.connected === true;
  }

  /** Why the bot is not ready, if it is not. A standby is. */
  problem(): string | undefined {
    const state = this.#state;
    if (state.kind === 'failed') return state.error.message;
    if (state.kind === 'retrying') return state.why;
    return state.kind === 'standby' || this.connected ? undefined : 'Discord is reconnecting.';
  }

  async stop(): Promise<void> {
    this.#stopping = true;
    this.#session?.abandon();
    await this.#loop.stop();
    await this.#close();
    await this.#app.leases.release(GATEWAY_LEASE);
  }

  async #step(): Promise<number> {
    if (this.#state.kind === 'failed') return 60 * MINUTE;
    // A session's end wakes the loop, which must not cut the wait after it short.
    const waitMs = this.#retryAt - this.#app.clock.now().getTime();
    if (waitMs > 0) return waitMs;
    if (!(await this.#app.leases.acquire(GATEWAY_LEASE))) {
      await this.#standBy();
      return CLAIM_EVERY_MS;
    }
    try {
      if (this.#session?.ended) throw this.#session.ended;
      if (this.#session || this.#stopping) return CLAIM_EVERY_MS;
      if (this.#state.kind === 'standby')
        this.#state = { kind: 'retrying', why: 'Discord is being taken over.' };
      this.#session = this.#createSession();
      await this.#session.open();
      this.#state = { kind: 'connected', applicationId: this.#session.applicationId };
      this.#failures = 0;
      const invite = `. To add the bot to a server, open ${inviteLink(this.#session.applicationId)} and then run /setup there`;
      this.#app.log.info(`Connected to Discord${this.#invited ? '' : invite}`);
      this.#invited = true;
      return CLAIM_EVERY_MS;
    } catch (error) {
      if (!this.#stopping) await this.#fail(error);
      return 0;
    }
  }

  async #standBy(): Promise<void> {
    const { db, log, signals } = this.#app;
    this.#state = { kind: 'standby' };
    if (!this.#session) return;
    await this.#close();
    log.warn('Another process has taken Discord over, so this one stands by');
    // Roles that this process was storing when it lost the lease may have been out of date by then.
    await signals.share(db, [{ topic: 'roles' }]);
  }

  async #fail(error: unknown): Promise<void> {
    const { log, leases, clock } = this.#app;
    this.#failures += 1;
    let waitMs = backoffMs(this.#failures, 2 * MINUTE);
    if (error instanceof StartupError) {
      this.#state = { kind: 'failed', error };
      // At the start, the caller says it.
      if (this.#reported) log.error(error.message);
    } else if (error instanceof TooManyLogins) {
      this.#state = { kind: 'retrying', why: error.message };
      log.warn(error.message);
      waitMs = Math.max(error.waitMs, SECOND);
    } else {
      this.#state = { kind: 'retrying', why: 'Discord cannot be reached.' };
      if (this.#failures === 1)
        log.warn(`Discord cannot be reached (${messageOf(error)}), and will be tried again`);
    }
    this.#retryAt = clock.now().getTime() + waitMs;
    await this.#close();
    await leases.release(GATEWAY_LEASE);
  }

  async #close(): Promise<void> {
    const session = this.#session;
    this.#session = undefined;
    await session?.close();
  }
}
