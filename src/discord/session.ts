import type { REST } from '@discordjs/rest';
import {
  Client,
  GatewayDispatchEvents as Event,
  Events,
  GatewayCloseCodes,
  type GatewayDispatchPayload,
  GatewayIntentBits,
  Options,
  Routes,
} from 'discord.js';
import type { App } from '../core/app.ts';
import { messageOf, StartupError } from '../core/errors.ts';
import { readState, writeState } from '../db/state.ts';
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
import { startOutbox } from './outbox/sender.ts';
import { RoleSync } from './roles/role-sync.ts';

const FATAL_CLOSES = new Map<number, string>([
  [GatewayCloseCodes.AuthenticationFailed, BAD_TOKEN],
  [GatewayCloseCodes.DisallowedIntents, NO_INTENT],
]);

/** One login to Discord, with everything that runs on it. The client resumes and logs in again by itself. */
export class DiscordSession {
  applicationId = '';
  /** Why it has ended, once the client has given up. A `StartupError` will not mend itself. */
  ended: Error | undefined;
  readonly #app: App;
  readonly #token: string;
  readonly #registry: Registry;
  readonly #rest: REST;
  readonly #interactionRest: REST;
  readonly #client: Client;
  readonly #dispatcher: Dispatcher;
  readonly #roles: RoleSync;
  readonly #admins: Set<string>;
  readonly #shardsDown = new Set<number>();
  #stopOutbox: (() => Promise<void>) | undefined;
  #closing = false;

  constructor(app: App, token: string, registry: Registry, onEnd: () => void) {
    this.#app = app;
    this.#token = token;
    this.#registry = registry;
    this.#admins = new Set(app.settings.adminUserIds);
    const rest = createRest(app.settings).setToken(token);
    this.#rest = rest;
    this.#interactionRest = createRest(app.settings, { globalRequestsPerSecond: Number.POSITIVE_INFINITY });
    const guilds = new Guilds(app);
    this.#roles = new RoleSync({ app, rest, guilds });
    this.#dispatcher = new Dispatcher({
      app,
      registry,
      guilds,
      rest: this.#interactionRest,
      channels: createChannels(rest),
      isInstanceAdmin: (id) => this.#admins.has(id),
    });
    this.#client = new Client({
      intents: [GatewayIntentBits.Guilds, GatewayIntentBits.GuildMembers],
      shards: 'auto',
      rest: { api: app.settings.discordApiUrl },
      // We read raw events, so cached members would only take up memory.
      makeCache: Options.cacheWithLimits({ GuildMemberManager: 0, UserManager: 0, MessageManager: 0 }),
    });

    const end = (cause: Error): void => {
      this.ended ??= cause;
      onEnd();
    };
    this.#client
      .on(Events.Raw, (event: GatewayDispatchPayload) => this.#hear(event))
      .on(Events.Error, (err) => app.log.warn({ err }, 'The Discord client failed'))
      .on(Events.ShardError, (err) => app.log.warn({ err }, 'The Discord connection failed'))
      .on(Events.ShardReconnecting, (shard) => this.#shardsDown.add(shard))
      .on(Events.ShardResume, (shard) => this.#shardsDown.delete(shard))
      .on(Events.ShardReady, (shard) => this.#shardsDown.delete(shard))
      // After a fatal close `isReady()` stays true, so this is the only sign of one.
      .on(Events.ShardDisconnect, ({ code }) => {
        const fatal = FATAL_CLOSES.get(code);
        end(fatal ? new StartupError(fatal) : new Error(`Discord closed the connection with code ${code}.`));
      });
    // One 401 erases the REST client's token, so nothing more can be sent on this session.
    rest.on(
      'response',
      (_request, { status }) => status === 401 && end(new Error('Discord refused the token.')),
    );
  }

  get connected(): boolean {
    return !this.ended && this.#shardsDown.size === 0;
  }

  /** Resolves once the bot is logged in and its commands are registered. */
  async open(): Promise<void> {
    const app = this.#app;
    await gatewayInfo(this.#rest);
    await this.#learnAdmins();
    await this.#client.login(this.#token).catch((error: unknown) => {
      if (/disallowed intents/i.test(messageOf(error))) throw new StartupError(NO_INTENT);
      throw /authentication failed|invalid token/i.test(messageOf(error))
        ? new StartupError(BAD_TOKEN)
        : error;
    });
    await this.#rest.put(Routes.applicationCommands(this.applicationId), {
      body: commandDefinitions(this.#registry),
    });
    this.#stopOutbox = startOutbox(app, this.#rest);
  }

  /** Takes no more commands, and finishes those that have begun. */
  async close(): Promise<void> {
    this.#closing = true;
    await this.#dispatcher.stop();
    await Promise.all([this.#roles.stop(), this.#stopOutbox?.()]);
    await this.#client.destroy();
    closeRest(this.#rest);
    closeRest(this.#interactionRest);
  }

  async #learnAdmins(): Promise<void> {
    const { db, log } = this.#app;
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

  #hear(event: GatewayDispatchPayload): void {
    if (this.#closing) return;
    if (event.t === Event.Ready) this.applicationId = event.d.application.id;
    if (event.t === Event.InteractionCreate) this.#dispatcher.handle(event.d);
    else this.#roles.handle(event);
  }
}
