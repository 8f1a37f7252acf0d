import { once } from 'node:events';
import type { REST } from '@discordjs/rest';
import {
  Client,
  GatewayDispatchEvents as Event,
  Events,
  GatewayCloseCodes,
  type GatewayDispatchPayload,
  GatewayIntentBits,
  type IIdentifyThrottler,
  Options,
  Routes,
  SimpleIdentifyThrottler,
} from 'discord.js';
import type { App } from '../db/app.ts';
import { readState, writeState } from '../db/state.ts';
import type { Metrics } from '../http/metrics/metrics.ts';
import { MINUTE, SECOND, within } from '../platform/clock.ts';
import { messageOf, StartupError } from '../platform/errors.ts';
import {
  BAD_TOKEN,
  closeRest,
  createRest,
  fetchApplication,
  gatewayInfo,
  NO_INTENT,
  ownerOf,
} from './application.ts';
import { createChannels } from './channels.ts';
import type { Registry } from './command.ts';
import { commandDefinitions } from './definitions.ts';
import { Guilds } from './guilds.ts';
import { Dispatcher } from './interactions/dispatcher.ts';
import type { ResponseClients } from './interactions/responder.ts';
import { LeaseGate } from './lease-gate.ts';
import type { Logins } from './logins.ts';
import { startOutbox } from './outbox/sender.ts';
import { RoleSync } from './roles/role-sync.ts';

/** Enough for Discord's largest file, 10 MiB, at 300 kbit/s. */
const UPLOAD_MS = 5 * MINUTE;
const GOODBYE_MS = 3 * SECOND;
const FATAL_CLOSES = new Map<number, string>([
  [GatewayCloseCodes.AuthenticationFailed, BAD_TOKEN],
  [GatewayCloseCodes.DisallowedIntents, NO_INTENT],
]);

/** The client gives these two as plain errors, with no code. */
function asFatal(error: unknown): StartupError | undefined {
  if (/disallowed intents/i.test(messageOf(error))) return new StartupError(NO_INTENT);
  return /authentication failed|invalid token/i.test(messageOf(error))
    ? new StartupError(BAD_TOKEN)
    : undefined;
}

export interface SessionParts {
  app: App;
  token: string;
  registry: Registry;
  metrics: Metrics;
  logins: Logins;
}

/** One login to Discord, with everything that runs on it. The client resumes and logs in again by itself. */
export class DiscordSession {
  applicationId = '';
  /** Why it has ended, once the client has given up. A `StartupError` will not mend itself. */
  ended: Error | undefined;
  readonly #parts: SessionParts;
  readonly #onEnd: () => void;
  readonly #over = new AbortController();
  readonly #rest: REST;
  readonly #responses: ResponseClients;
  readonly #client: Client;
  readonly #dispatcher: Dispatcher;
  readonly #roles: RoleSync;
  readonly #admins: Set<string>;
  readonly #shardsDown = new Set<number>();
  #stopOutbox: (() => Promise<void>) | undefined;
  /** Logins that `open` has counted, and the shards have yet to make. */
  #counted = 0;

  constructor(parts: SessionParts, onEnd: () => void) {
    const { app, token, registry, metrics } = parts;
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
    this.#roles = new RoleSync({ app, rest, guilds });
    this.#dispatcher = new Dispatcher({
      app,
      registry,
      metrics,
      guilds,
      responses: this.#responses,
      channels: createChannels(app, rest),
      isInstanceAdmin: (id) => this.#admins.has(id),
    });
    this.#client = new Client({
      intents: [GatewayIntentBits.Guilds, GatewayIntentBits.GuildMembers],
      shards: 'auto',
      rest: { api: app.settings.discordApiUrl },
      ws: {
        buildIdentifyThrottler: async (manager) =>
          this.#rationed((await manager.fetchGatewayInformation()).session_start_limit.max_concurrency),
      },
      // We read raw events, so cached members would only take up memory.
      makeCache: Options.cacheWithLimits({ GuildMemberManager: 0, UserManager: 0, MessageManager: 0 }),
    });

    const gate = new LeaseGate<GatewayDispatchPayload>(app.leases, {
      pass: (event, doubted) => this.#hear(event, doubted),
      lost: () => this.#end(new Error('Another process has taken Discord over.')),
    });
    this.#client
      .on(Events.Raw, (event: GatewayDispatchPayload) => {
        if (this.#over.signal.aborted) return;
        if (event.t === Event.Ready) this.applicationId = event.d.application.id;
        gate.admit(event);
      })
      .on(Events.Error, (err) => app.log.warn({ err }, 'The Discord client failed'))
      .on(Events.ShardError, (err) => {
        if (!asFatal(err)) app.log.warn({ err }, 'The Discord connection failed');
      })
      .on(Events.ShardReconnecting, (shard) => this.#shardsDown.add(shard))
      .on(Events.ShardResume, (shard) => this.#shardsDown.delete(shard))
      .on(Events.ShardReady, (shard) => this.#shardsDown.delete(shard))
      // After a fatal close `isReady()` stays true, so this is the only sign of one.
      .on(Events.ShardDisconnect, ({ code }) => {
        const fatal = FATAL_CLOSES.get(code);
        this.#end(
          fatal ? new StartupError(fatal) : new Error(`Discord closed the connection with code ${code}.`),
        );
      });
  }

  get connected(): boolean {
    return !this.ended && this.#shardsDown.size === 0;
  }

  /** Resolves once the bot is logged in and its commands are registered. */
  async open(): Promise<void> {
    // The client's login neither resolves nor fails while the gateway is out of reach.
    await Promise.race([this.#logIn(), once(this.#over.signal, 'abort')]);
    this.#over.signal.throwIfAborted();
    this.#stopOutbox = startOutbox(this.#parts.app, this.#rest);
  }

  /** Hears no more, and makes `open` give up. */
  abandon(): void {
    this.#over.abort();
  }

  /** Takes no more commands, and finishes those that have begun. */
  async close(): Promise<void> {
    this.abandon();
    await this.#dispatcher.stop();
    await Promise.all([this.#roles.stop(), this.#stopOutbox?.()]);
    // Over a dead network, the goodbye would wait for an answer that never comes.
    await within(GOODBYE_MS, this.#client.destroy());
    for (const rest of [this.#rest, this.#responses.rest, this.#responses.uploads]) closeRest(rest);
  }

  async #logIn(): Promise<void> {
    const { token, registry, logins } = this.#parts;
    const { shards, session_start_limit: limit } = await gatewayInfo(this.#rest);
    // One 401 erases the REST client's token, so nothing more can be sent on this session.
    this.#rest.on('response', (_request, { status }) => {
      if (status === 401) this.#end(new Error('Discord refused the token.'));
    });
    await this.#learnAdmins();
    this.#over.signal.throwIfAborted();
    await logins.spend(shards, limit);
    this.#counted = shards;
    await this.#client.login(token).catch((error: unknown) => {
      throw asFatal(error) ?? error;
    });
    await this.#rest.put(Routes.applicationCommands(this.applicationId), {
      body: commandDefinitions(registry),
    });
  }

  /** The client asks this before every login, the ones that it makes by itself included. */
  #rationed(atOnce: number): IIdentifyThrottler {
    const pace = new SimpleIdentifyThrottler(atOnce);
    return {
      waitForIdentify: async (shard, signal) => {
        await pace.waitForIdentify(shard, signal);
        if (this.#counted > 0) this.#counted -= 1;
        else if (!this.#over.signal.aborted)
          await this.#countLogin().catch((error: Error) => this.#end(error));
        // The client would log in even if this threw, unless its socket has closed.
        if (this.#over.signal.aborted && !signal.aborted) await once(signal, 'abort');
        signal.throwIfAborted();
      },
    };
  }

  async #countLogin(): Promise<void> {
    const info = await gatewayInfo(this.#rest).catch(() => undefined);
    await this.#parts.logins.spend(1, info?.session_start_limit);
  }

  #end(cause: Error): void {
    this.ended ??= cause;
    this.#over.abort(cause);
    this.#onEnd();
  }

  async #learnAdmins(): Promise<void> {
    const { db, log } = this.#parts.app;
    const owner = await fetchApplication(this.#rest).then(ownerOf, (err: unknown) => {
      log.warn(
        { err },
        "The application's owner could not be read, so only ADMIN_USER_IDS are instance admins",
      );
    });
    if (owner) this.#admins.add(owner);
    const admins = [...this.#admins];
    if (`${await readState(db, 'admins')}` !== `${admins}`) await writeState(db, 'admins', admins);
  }

  #hear(event: GatewayDispatchPayload, doubted: boolean): void {
    if (this.#over.signal.aborted) return;
    if (event.t === Event.InteractionCreate) this.#dispatcher.handle(event.d, doubted);
    else this.#roles.handle(event);
  }
}
