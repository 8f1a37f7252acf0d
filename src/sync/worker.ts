// One worker keeps one game server in step with the database. Each round, it:
//
// 1. has entries queued for any bulk change (`BulkQueue`), and confirms those that a fetched list held (`served/`);
// 2. logs in if need be (`connect.ts`), and makes sure that no other worker has this game server (`identity.ts`);
// 3. through its `Session`, handles the game's events, staff's kicks and warnings, and the waiting bans (`bans/`);
// 4. when they are due, kicks on sight (`players/`), checks for drift, and sends whitelist changes (`slots/`);
// 5. records the server's health, and rests until more is due or a signal wakes it.

import { randomUUID } from 'node:crypto';
import { GameError } from '../../adapters/adapter.ts';
import { adapterFor } from '../../adapters/registry.ts';
import { dropOrders } from '../bans/sanctions/orders.ts';
import type { App } from '../db/app.ts';
import type { Server } from '../db/tables.ts';
import { recordDepartures } from '../linking/sightings.ts';
import { backoffMs, MINUTE, SECOND } from '../platform/clock.ts';
import { type Loop, startLoop } from '../platform/loop.ts';
import type { Turns } from '../platform/turns.ts';
import { isChecked } from '../servers/check.ts';
import { serverById } from '../servers/queries.ts';
import type { LongListLock } from './bans/ban-sync.ts';
import { BulkQueue } from './bans/bulk-queue.ts';
import { announceResults, failUrgent, refusals } from './bans/entries.ts';
import { endpointOf } from './connect.ts';
import { GRACE_MS, recordHealth } from './health.ts';
import { requireNoTwin } from './identity.ts';
import { RefusedPassword } from './lock-out.ts';
import type { Round } from './round.ts';
import { confirmFetched } from './served/confirm-fetch.ts';
import { Session } from './session.ts';
import { addWarnings, recordWarnings } from './warnings.ts';

const RECONNECT_CAP_MS = 30 * SECOND;
/** A game locks an address out after a few wrong passwords, and its admins with it. */
const WRONG_PASSWORD_MS = 5 * MINUTE;
const IDLE_MS = MINUTE;

/** What a process's workers take turns at, so that bulk work never crowds out a command. */
export interface Shared {
  bulk: Turns;
  longListLock: LongListLock;
}

interface Outage {
  error: GameError;
  /** Trying again soon would be of no use. */
  wrongPassword: boolean;
  failures: number;
  failedAt: number;
  retryAt: number;
}

/** Makes one game server match the database, for as long as this process holds its lease. */
export class ServerWorker {
  readonly #app: App;
  readonly #serverId: string;
  readonly #shared: Shared;
  readonly #loop: Loop;
  readonly #stopping = new AbortController();
  readonly #bulk: BulkQueue;
  #session: Session | undefined;
  #outage: Outage | undefined;
  /** The host, port and password that last logged in. */
  #provenEndpoint: string | undefined;
  /** When a connection last ended or failed. */
  #disconnectedAt = 0;
  #keepsWhitelist = true;
  #isNew = true;
  /** Something has woken it since the round began. */
  #hasNews = false;
  /** The fetch whose entries have all been confirmed. */
  #confirmedRevision: number | undefined;

  constructor(app: App, serverId: string, shared: Shared) {
    this.#app = app;
    this.#serverId = serverId;
    this.#shared = shared;
    this.#bulk = new BulkQueue(shared.bulk, this.#stopping.signal, () => {
      this.#confirmedRevision = undefined;
      // A new slice is no news: a backlog that is being sent goes on into it.
      this.#loop.wake();
    });
    this.#loop = startLoop(app, 'Syncing a game server', () => this.#runRound());
  }

  wake(): void {
    this.#hasNews = true;
    this.#loop.wake();
  }

  bansChanged(): void {
    this.#session?.bansChanged();
    this.#hurry();
  }

  ordersPlaced(): void {
    this.#session?.ordersPlaced();
    this.wake();
  }

  /** A new change is worth an early try, unless the password is wrong. */
  #hurry(): void {
    const outage = this.#outage;
    if (outage && !outage.wrongPassword) outage.retryAt = Math.min(outage.retryAt, outage.failedAt + SECOND);
    this.wake();
  }

  whitelistChanged(): void {
    if (!this.#keepsWhitelist) return;
    this.#session?.whitelistChanged();
    this.#hurry();
  }

  /** Waits for the commands that are in flight. */
  async stop(): Promise<void> {
    this.#stopping.abort();
    await this.#loop.stop();
    await this.#bulk.finished();
    await this.#disconnect();
  }

  /** Sends nothing more, even of a batch that has begun: the server may be another process's by now. */
  async abandon(): Promise<void> {
    this.#stopping.abort();
    await Promise.all([this.#disconnect(), this.stop()]);
  }

  async #runRound(): Promise<number> {
    const app = this.#app;
    let server = await this.#readServer();
    // It may have waited behind an import, whose news would otherwise interrupt the backlog that it brought.
    if (this.#hasNews) server = await this.#readServer();
    if (!server || this.#stopping.signal.aborted) return IDLE_MS;
    if (this.#isNew) await dropOrders(app, server, 'The bot was restarting.');
    this.#isNew = false;
    this.#keepsWhitelist = server.whitelistMode !== 'off';
    const round = { app, server, jobId: randomUUID() };
    if (this.#session && this.#session.endpoint !== endpointOf(server)) await this.#disconnect();
    this.#bulk.begin(round);

    const moreFetched = adapterFor(server.game).servedLists && (await this.#confirmFetched(round));
    const restMs = server.host ? await this.#useConsole(round) : await this.#withoutConsole(round);
    return moreFetched ? 0 : restMs;
  }

  #readServer(): Promise<Server | undefined> {
    this.#hasNews = false;
    return serverById(this.#app.db, this.#serverId);
  }

  async #withoutConsole(round: Round): Promise<number> {
    this.#outage = undefined;
    await recordHealth(round, { connectedAt: null, playerCount: null, error: null, lasting: false });
    return IDLE_MS;
  }

  async #useConsole(round: Round): Promise<number> {
    const { app, server } = round;
    const asked = !isChecked(server);
    if (this.#outage && !asked && this.#now() < this.#outage.retryAt)
      return this.#whileDown(round, this.#outage);
    const gapMs = this.#disconnectedAt + (adapterFor(server.game).reconnectGapMs ?? 0) - this.#now();
    if (!this.#session && gapMs > 0) return gapMs;
    try {
      await requireNoTwin(round);
      if (this.#session?.ended) throw this.#session.ended;
      const fresh = !this.#session;
      const parts = {
        signal: this.#stopping.signal,
        longListLock: this.#shared.longListLock,
        wake: () => this.wake(),
        hasNews: () => this.#hasNews,
        queueMore: () => this.#bulk.queueMore(round),
      };
      this.#session ??= await Session.open(round, parts);
      const session = this.#session;
      this.#provenEndpoint = session.endpoint;
      if (fresh || asked) await session.check(round);
      const restMs = await session.work(round);

      this.#outage = undefined;
      await recordWarnings(round, session.warnings);
      const refused = await refusals(round);
      const { connectedAt, description, playerCount } = session;
      await recordHealth(round, {
        connectedAt,
        description,
        playerCount,
        error: refused.error ?? session.slotError(server) ?? null,
        lasting: true,
      });
      // A refused entry that is overdue but was not due for this worker must not make it spin.
      const retryMs = refused.nextTryAt ? Math.max(refused.nextTryAt.getTime() - this.#now(), 100) : restMs;
      return Math.min(restMs, retryMs);
    } catch (error) {
      if (!(error instanceof GameError)) {
        // The server was removed in the middle of the round, so there was nothing left to write to.
        if (await serverById(app.db, server.id)) throw error;
        return IDLE_MS;
      }
      const untold = this.#session?.warnings ?? [];
      await this.#disconnect();
      await addWarnings(round, untold);
      if (this.#stopping.signal.aborted) return 0;
      this.#outage = this.#outageAfter(error, endpointOf(server));
      if (this.#outage.failures === 1) await recordDepartures(app.db, server, app.clock.now(), []);
      return this.#whileDown(round, this.#outage);
    }
  }

  #outageAfter(error: GameError, endpoint: string): Outage {
    const failures = (this.#outage?.failures ?? 0) + 1;
    if (error instanceof RefusedPassword) {
      const retryAt = error.retryAt?.getTime() ?? Number.POSITIVE_INFINITY;
      return { error, wrongPassword: true, failures, failedAt: this.#now(), retryAt };
    }
    const wrongPassword = error.kind === 'password' && !(error.guessed && endpoint === this.#provenEndpoint);
    const slowMs = error.guessed ? RECONNECT_CAP_MS : WRONG_PASSWORD_MS;
    const waitMs = wrongPassword ? slowMs : backoffMs(failures, RECONNECT_CAP_MS);
    return { error, wrongPassword, failures, failedAt: this.#now(), retryAt: this.#now() + waitMs };
  }

  async #whileDown(round: Round, { error, wrongPassword, failures, retryAt }: Outage): Promise<number> {
    const { server } = round;
    await dropOrders(round.app, server, error.message);
    await failUrgent(round, error.message, { bans: !adapterFor(server.game).can.banList });
    const lasting = failures > 1 || wrongPassword;
    await recordHealth(round, {
      connectedAt: null,
      playerCount: null,
      error: error.message,
      lasting,
      awaitsPassword: retryAt === Number.POSITIVE_INFINITY,
    });
    await announceResults(round);
    return Math.max(
      1,
      Math.min(retryAt - this.#now(), server.alerted === 'unreachable' ? IDLE_MS : GRACE_MS),
    );
  }

  async #confirmFetched(round: Round): Promise<boolean> {
    const { bansFetchedRevision } = round.server;
    const urgent = this.#confirmedRevision === bansFetchedRevision && isChecked(round.server);
    this.#confirmedRevision = bansFetchedRevision;
    let more = true;
    try {
      more = await confirmFetched(round, { urgent });
      return more;
    } finally {
      if (more) this.#confirmedRevision = undefined;
    }
  }

  async #disconnect(): Promise<void> {
    const session = this.#session;
    this.#session = undefined;
    await session?.close();
    this.#disconnectedAt = this.#now();
  }

  #now(): number {
    return this.#app.clock.now().getTime();
  }
}
