import type { App } from '../db/app.ts';
import { backoffMs, MINUTE, SECOND } from '../platform/clock.ts';
import { messageOf, StartupError } from '../platform/errors.ts';
import { type Loop, startLoop } from '../platform/loop.ts';
import { inviteLink } from './application.ts';
import { retryAfterMs } from './errors.ts';
import { GATEWAY_LEASE } from './lease-gate.ts';
import { Logins, TooManyLogins } from './logins.ts';
import { IntentRefused, MembersIntent, NO_INTENT } from './members-intent.ts';
import { DiscordSession, type SessionParts } from './session.ts';

/** How soon a standby takes over from a process that has died. */
const CLAIM_EVERY_MS = 2 * SECOND;
/** Discord has been known to refuse good tokens during an outage. Checking one spends no login. */
const CHECK_TOKEN_EVERY_MS = 5 * MINUTE;
/** A session that logs in and ends sooner than this makes the next login wait four times as long. */
const STEADY_MS = 10 * MINUTE;

export type GatewayState =
  | { kind: 'connected'; applicationId: string }
  /** Another process holds the gateway. */
  | { kind: 'standby' }
  | { kind: 'retrying'; why: string }
  /** Only a person can mend it, and there is no data to serve meanwhile, so the start should stop. */
  | { kind: 'failed'; error: StartupError };

/** Holds the Discord connection while this process has the lease for it. */
export class Gateway {
  /** How the first attempt went. */
  readonly started: Promise<GatewayState>;
  readonly #app: App;
  readonly #createSession: () => DiscordSession;
  readonly #loop: Loop;
  readonly #intent: MembersIntent;
  #session: DiscordSession | undefined;
  #openedAt = 0;
  #shortSessions = 0;
  #state: GatewayState = { kind: 'retrying', why: 'Discord is not connected yet.' };
  #failures = 0;
  #stopping = false;
  #retryAt = 0;
  #invited = false;
  #reported = false;

  constructor(parts: Omit<SessionParts, 'logins' | 'withMembersIntent'>) {
    const { app } = parts;
    const logins = new Logins(app);
    this.#app = app;
    this.#intent = new MembersIntent(app);
    this.#createSession = () =>
      new DiscordSession({ ...parts, logins, withMembersIntent: this.#intent.wanted }, () =>
        this.#loop.wake(),
      );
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
    if (state.kind === 'standby') return undefined;
    if (state.kind === 'retrying') return state.why;
    if (!this.#intent.wanted) return NO_INTENT;
    return this.connected ? undefined : 'Discord is reconnecting.';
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
      await this.#connect();
    } catch (error) {
      if (this.#stopping) return 0;
      if (error instanceof StartupError && !this.#reported && !(await this.#hasData())) {
        this.#state = { kind: 'failed', error };
      } else if (error instanceof IntentRefused && this.#intent.wanted) {
        this.#state = { kind: 'retrying', why: NO_INTENT };
        this.#intent.giveUp();
        await this.#close();
        return this.#step();
      } else this.#planRetry(error);
      await this.#close();
      await this.#app.leases.release(GATEWAY_LEASE);
      return 0;
    }
    if (this.#session) await this.#intent.announce();
    return CLAIM_EVERY_MS;
  }

  /** Opens a session if there is none, or if a new one could have the intent that this one lacks. */
  async #connect(): Promise<void> {
    const open = this.#session;
    if (open?.ended) throw open.ended;
    if (open && !(await this.#intent.isBack(() => open.fetchApplication()))) return;
    if (open || this.#state.kind === 'standby')
      this.#state = {
        kind: 'retrying',
        why: open ? 'Discord is reconnecting.' : 'Discord is being taken over.',
      };
    await this.#close();
    if (this.#stopping) return;
    const session = this.#createSession();
    this.#session = session;
    this.#openedAt = this.#app.clock.now().getTime();
    await session.open();
    this.#state = { kind: 'connected', applicationId: session.applicationId };
    this.#failures = 0;
    const invite = `. To add the bot to a server, open ${inviteLink(session.applicationId)} and then run /setup there`;
    this.#app.log.info(`Connected to Discord${this.#invited ? '' : invite}`);
    this.#invited = true;
  }

  /** In doubt, yes: stopping would take the lists down. */
  #hasData(): Promise<boolean> {
    const anyOrg = this.#app.db.selectFrom('orgs').select('id').limit(1).executeTakeFirst();
    return anyOrg.then(Boolean, () => true);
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

  #planRetry(error: unknown): void {
    const { log, clock } = this.#app;
    const now = clock.now().getTime();
    const before = this.problem();
    this.#failures += 1;
    let waitMs = Math.max(backoffMs(this.#failures, 2 * MINUTE), retryAfterMs(error));
    if (this.#session?.loggedIn) {
      this.#shortSessions = now - this.#openedAt < STEADY_MS ? this.#shortSessions + 1 : 0;
      waitMs = Math.max(waitMs, backoffMs(2 * this.#shortSessions - 1, 30 * MINUTE));
    }
    if (error instanceof StartupError) {
      this.#state = { kind: 'retrying', why: error.message };
      if (before !== error.message) log.error(`${error.message} Lists, the API and sync keep running.`);
      waitMs = Math.max(waitMs, CHECK_TOKEN_EVERY_MS);
    } else if (error instanceof TooManyLogins) {
      this.#state = { kind: 'retrying', why: error.message };
      log.warn(error.message);
      waitMs = Math.max(error.waitMs, SECOND);
    } else {
      this.#state = { kind: 'retrying', why: 'Discord cannot be reached.' };
      if (this.#failures === 1)
        log.warn(`Discord cannot be reached (${messageOf(error)}), and will be tried again`);
    }
    this.#retryAt = now + waitMs;
  }

  async #close(): Promise<void> {
    const session = this.#session;
    this.#session = undefined;
    await session?.close();
  }
}
