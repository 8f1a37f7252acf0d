import { once } from 'node:events';
import type { REST } from '@discordjs/rest';
import {
  type APIApplication,
  GatewayDispatchEvents as Event,
  type GatewayDispatchPayload,
  Routes,
} from 'discord.js';
import type { App } from '../db/app.ts';
import { readState, writeState } from '../db/state.ts';
import type { Metrics } from '../http/metrics/metrics.ts';
import { endSessionsOfGuild } from '../linking/sessions/manage.ts';
import { MINUTE, SECOND, within } from '../platform/clock.ts';
import { closeRest, createRest, fetchApplication, gatewayInfo, ownerOf } from './application.ts';
import { createChannels } from './channels.ts';
import type { Registry } from './command.ts';
import { Connection } from './connection.ts';
import { commandDefinitions } from './definitions.ts';
import { Guilds } from './guilds.ts';
import { Dispatcher } from './interactions/dispatcher.ts';
import type { ResponseClients } from './interactions/responder.ts';
import { keepTrying } from './keep-trying.ts';
import { LeaseGate } from './lease-gate.ts';
import type { Logins } from './logins.ts';
import { startOutbox } from './outbox/sender.ts';
import { RoleSync } from './roles/role-sync.ts';

/** Enough for Discord's largest file, 10 MiB, at 300 kbit/s. */
const UPLOAD_MS = 5 * MINUTE;
/** How long a start waits for a request that the bot can do without. */
const OPTIONAL_WITHIN_MS = 20 * SECOND;

export interface SessionParts {
  app: App;
  token: string;
  registry: Registry;
  metrics: Metrics;
  logins: Logins;
  withMembersIntent: boolean;
}

/** One connection to Discord, with everything that runs on it: commands, role sync and the outbox. */
export class DiscordSession {
  applicationId = '';
  /** Why it has ended, if it ended by itself. */
  ended: Error | undefined;
  /** Whether it has spent one of the day's logins. */
  loggedIn = false;
  readonly #parts: SessionParts;
  readonly #onEnd: () => void;
  readonly #over = new AbortController();
  readonly #rest: REST;
  readonly #responses: ResponseClients;
  readonly #connection: Connection;
  readonly #dispatcher: Dispatcher;
  readonly #roles: RoleSync;
  readonly #admins: Set<string>;
  #stopOutbox: (() => Promise<void>) | undefined;
  /** Logins that `open` has counted already, and the shards have yet to make. */
  #prepaidLogins = 0;

  constructor(parts: SessionParts, onEnd: () => void) {
    const { app, token, registry, metrics, withMembersIntent } = parts;
    this.#parts = parts;
    this.#onEnd = onEnd;
    this.#admins = new Set(app.settings.adminUserIds);
    const rest = createRest(app.settings).setToken(token);
    this.#rest = rest;
    const unlimited = { globalRequestsPerSecond: Number.POSITIVE_INFINITY };
    this.#responses = {
      rest: createRest(app.settings, unlimited),
      uploads: createRest(app.settings, { ...unlimited, timeout: UPLOAD_MS, retries: 1 }),
    };
    const guilds = new Guilds(app);
    this.#roles = new RoleSync({ app, rest, guilds, followsMembers: withMembersIntent });
    this.#dispatcher = new Dispatcher({
      app,
      registry,
      metrics,
      guilds,
      responses: this.#responses,
      channels: createChannels(app, rest),
      isInstanceAdmin: (id) => this.#admins.has(id),
    });
    const gate = new LeaseGate<GatewayDispatchPayload>(app.leases, {
      pass: (event, mayBeStale) => this.#handle(event, mayBeStale),
      lost: () => this.#end(new Error('Another process has taken Discord over.')),
    });
    this.#connection = new Connection({
      app,
      withMembersIntent,
      ended: this.#over.signal,
      beforeLogin: () => this.#countLogin(),
      onEnd: (cause) => this.#end(cause),
      onEvent: (event) => {
        if (this.#over.signal.aborted) return;
        if (event.t === Event.Ready) this.applicationId = event.d.application.id;
        gate.admit(event);
      },
    });
  }

  get connected(): boolean {
    return !this.ended && this.#connection.up;
  }

  /** Resolves once the bot is logged in and has tried to register its commands. */
  async open(): Promise<void> {
    await Promise.race([this.#logIn(), once(this.#over.signal, 'abort')]);
    this.#over.signal.throwIfAborted();
  }

  fetchApplication(): Promise<APIApplication> {
    return fetchApplication(this.#rest);
  }

  /** Takes no more events, and makes `open` give up. */
  abandon(): void {
    this.#over.abort();
  }

  /** Takes no more commands, and finishes those that have begun. */
  async close(): Promise<void> {
    this.abandon();
    await this.#dispatcher.stop();
    await Promise.all([this.#roles.stop(), this.#stopOutbox?.()]);
    await this.#connection.close();
    for (const rest of [this.#rest, this.#responses.rest, this.#responses.uploads]) closeRest(rest);
  }

  async #logIn(): Promise<void> {
    const { app, token, registry, logins } = this.#parts;
    const { signal } = this.#over;
    const { shards, session_start_limit: limit } = await gatewayInfo(this.#rest);
    // One 401 erases the REST client's token, so nothing more can be sent on this session.
    this.#rest.on('response', (_request, { status }) => {
      if (status === 401) this.#end(new Error('Discord refused the token.'));
    });
    await this.#optional(
      "The application's owner could not be read, so only ADMIN_USER_IDS are instance admins",
      () => this.#learnAdmins(),
    );
    signal.throwIfAborted();
    await logins.spend(shards, limit);
    this.#prepaidLogins = shards;
    await this.#connection.logIn(token);
    signal.throwIfAborted();
    this.#stopOutbox = startOutbox(app, this.#rest);
    await this.#optional('Discord did not take the list of commands, and shows the one that it had', () =>
      this.#rest.put(Routes.applicationCommands(this.applicationId), { body: commandDefinitions(registry) }),
    );
  }

  /** If it fails the session goes on, since starting again would cost a login each time. */
  async #optional(failure: string, work: () => Promise<unknown>): Promise<void> {
    await within(OPTIONAL_WITHIN_MS, keepTrying(this.#parts.app, this.#over.signal, failure, work));
  }

  async #countLogin(): Promise<void> {
    if (this.#prepaidLogins > 0) this.#prepaidLogins -= 1;
    else {
      const info = await gatewayInfo(this.#rest).catch(() => undefined);
      await this.#parts.logins.spend(1, info?.session_start_limit);
    }
    this.loggedIn = true;
  }

  #end(cause: Error): void {
    this.ended ??= cause;
    this.#over.abort(cause);
    this.#onEnd();
  }

  async #learnAdmins(): Promise<void> {
    const { db } = this.#parts.app;
    try {
      const owner = ownerOf(await this.fetchApplication());
      if (owner) this.#admins.add(owner);
    } finally {
      // Stored even without the owner, so that someone taken out of ADMIN_USER_IDS does not stay an admin.
      const admins = [...this.#admins];
      if (!this.#over.signal.aborted && `${await readState(db, 'admins')}` !== `${admins}`)
        await writeState(db, 'admins', admins);
    }
  }

  #handle(event: GatewayDispatchPayload, mayBeStale: boolean): void {
    if (this.#over.signal.aborted) return;
    if (event.t === Event.InteractionCreate) this.#dispatcher.handle(event.d, mayBeStale);
    this.#roles.handle(event);
    if (event.t === Event.GuildDelete && !event.d.unavailable) {
      void this.#optional('The dashboard sessions of a guild that removed the bot could not be ended', () =>
        endSessionsOfGuild(this.#parts.app, event.d.id),
      );
    }
  }
}
