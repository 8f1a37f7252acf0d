import { once } from 'node:events';
import {
  Client,
  Events,
  GatewayCloseCodes,
  type GatewayDispatchPayload,
  GatewayIntentBits,
  type IIdentifyThrottler,
  Options,
  SimpleIdentifyThrottler,
  SimpleShardingStrategy,
  WebSocketShardStatus,
} from 'discord.js';
import type { App } from '../db/app.ts';
import { SECOND, within } from '../platform/clock.ts';
import { messageOf, StartupError } from '../platform/errors.ts';
import { BAD_TOKEN, isLongRateLimit } from './application.ts';
import { IntentRefused } from './members-intent.ts';

const GOODBYE_MS = 3 * SECOND;

type ShardManager = ConstructorParameters<typeof SimpleShardingStrategy>[0];

export interface ConnectionParts {
  app: App;
  withMembersIntent: boolean;
  /** Aborted when the connection is no longer wanted. It then makes no new socket and no login. */
  ended: AbortSignal;
  /** Awaited before every login, including those that the client makes by itself. */
  beforeLogin(): Promise<void>;
  onEvent(event: GatewayDispatchPayload): void;
  /** The client has given up, and will not reconnect. */
  onEnd(cause: Error): void;
}

/** The client reports these two as plain errors, with no code. */
function asFatal(error: unknown): StartupError | undefined {
  if (/disallowed intents/i.test(messageOf(error))) return new IntentRefused();
  return /authentication failed|invalid token/i.test(messageOf(error))
    ? new StartupError(BAD_TOKEN)
    : undefined;
}

function causeOfClose(code: number): Error {
  if (code === GatewayCloseCodes.DisallowedIntents) return new IntentRefused();
  if (code === GatewayCloseCodes.AuthenticationFailed) return new StartupError(BAD_TOKEN);
  return new Error(`Discord closed the connection with code ${code}`);
}

/** The gateway's sockets, one for each shard. The discord.js client resumes and logs in again by itself. */
export class Connection {
  readonly #parts: ConnectionParts;
  readonly #client: Client;
  readonly #shardsDown = new Set<number>();
  /** For each shard whose socket is being opened, resolves once it has opened or failed. */
  readonly #handshakes = new Map<number, { settled: Promise<void>; settle(): void }>();

  constructor(parts: ConnectionParts) {
    const { app, withMembersIntent, onEvent, onEnd } = parts;
    this.#parts = parts;
    this.#client = new Client({
      intents: [
        GatewayIntentBits.Guilds,
        GatewayIntentBits.GuildModeration,
        ...(withMembersIntent ? [GatewayIntentBits.GuildMembers] : []),
      ],
      shards: 'auto',
      rest: { api: app.settings.discordApiUrl, rejectOnRateLimit: isLongRateLimit },
      ws: {
        buildStrategy: (manager) => new SimpleShardingStrategy(this.#watchSockets(manager)),
        buildIdentifyThrottler: async (manager) =>
          this.#throttler((await manager.fetchGatewayInformation()).session_start_limit.max_concurrency),
      },
      // We read raw events, so cached members would only take up memory.
      makeCache: Options.cacheWithLimits({ GuildMemberManager: 0, UserManager: 0, MessageManager: 0 }),
    })
      .on(Events.Raw, (event: GatewayDispatchPayload, shard: number) => {
        this.#endHandshake(shard);
        onEvent(event);
      })
      .on(Events.Error, (err) => app.log.warn({ err }, 'The Discord client failed'))
      .on(Events.ShardError, (err) => {
        if (!asFatal(err)) app.log.warn({ err }, 'The Discord connection failed');
      })
      .on(Events.ShardReconnecting, (shard) => {
        this.#endHandshake(shard);
        this.#shardsDown.add(shard);
      })
      .on(Events.ShardResume, (shard) => this.#shardsDown.delete(shard))
      .on(Events.ShardReady, (shard) => this.#shardsDown.delete(shard))
      // After a fatal close `isReady()` stays true, so this is the only sign of one.
      .on(Events.ShardDisconnect, ({ code }, shard) => {
        this.#endHandshake(shard);
        onEnd(causeOfClose(code));
      });
  }

  get up(): boolean {
    return this.#shardsDown.size === 0;
  }

  /** Neither resolves nor fails while the gateway is out of reach. */
  async logIn(token: string): Promise<void> {
    await this.#client.login(token).catch((error: unknown) => {
      throw asFatal(error) ?? error;
    });
  }

  /** Call it once `ended` is aborted. */
  async close(): Promise<void> {
    // `destroy` takes the error listener off a half-open socket, whose failure would then crash the process.
    const handshakes = Promise.all([...this.#handshakes.values()].map(({ settled }) => settled));
    // Over a dead network, the goodbye would wait for an answer that never comes.
    await within(
      GOODBYE_MS,
      handshakes.then(() => this.#client.destroy()),
    );
  }

  /**
   * `destroy` does not stop a shard that is between two tries: it would go on reconnecting for ever.
   * A shard asks for its session just before it opens a socket, so that is where it can be stopped.
   */
  #watchSockets(manager: ShardManager): ShardManager {
    const { retrieveSessionInfo } = manager.options;
    manager.options.retrieveSessionInfo = async (shard) => {
      // A manager that was destroyed has forgotten its shards.
      const status = (await manager.fetchStatus()).get(shard) ?? WebSocketShardStatus.Idle;
      if (status === WebSocketShardStatus.Idle) {
        if (this.#parts.ended.aborted) await new Promise(() => {});
        this.#beginHandshake(shard);
      }
      return retrieveSessionInfo(shard);
    };
    return manager;
  }

  #beginHandshake(shard: number): void {
    this.#endHandshake(shard);
    let settle = (): void => {};
    const settled = new Promise<void>((resolve) => {
      settle = resolve;
    });
    this.#handshakes.set(shard, { settled, settle });
  }

  #endHandshake(shard: number): void {
    this.#handshakes.get(shard)?.settle();
    this.#handshakes.delete(shard);
  }

  #throttler(atOnce: number): IIdentifyThrottler {
    const { ended, beforeLogin, onEnd } = this.#parts;
    const pace = new SimpleIdentifyThrottler(atOnce);
    return {
      waitForIdentify: async (shard, socketClosed) => {
        this.#endHandshake(shard);
        await pace.waitForIdentify(shard, socketClosed);
        if (!ended.aborted) await beforeLogin().catch(onEnd);
        // The client would log in even if this threw, unless its socket has closed.
        if (ended.aborted && !socketClosed.aborted) await once(socketClosed, 'abort');
        socketClosed.throwIfAborted();
      },
    };
  }
}
