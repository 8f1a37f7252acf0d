import { type Connection, GameError, type GameEvent } from '../../adapters/adapter.ts';
import { adapterFor } from '../../adapters/registry.ts';
import { SECOND } from '../core/clock.ts';
import { Refusal } from '../core/errors.ts';
import { resolveHost } from '../core/hosts.ts';
import { oneLine, shorten } from '../core/text.ts';
import { oneOf } from '../db/sql.ts';
import type { BanEntry, Server } from '../db/tables.ts';
import { looksLikeCode } from '../links/chat-code.ts';
import { SeedingMeter } from '../seeding/meter.ts';
import { dueEntries, type Result, recordResults, retryRefused, type Task, tasksOf } from './entries.ts';
import { onBannedInGame, onChatCode } from './game-events.ts';
import { type LongListTurn, NativeSync } from './native-sync.ts';
import type { ConnectedPass, Pass } from './pass.ts';
import { SlotSync } from './slots/slot-sync.ts';
import { type Stayers, Watch } from './watch.ts';

const LOOK_EVERY_MS = 5 * SECOND;
/** How many bans one look at the player list confirms. */
const WATCHED_BATCH = 1_000;
const MOST_EVENTS_QUEUED = 500;

export interface SessionParts {
  signal: AbortSignal;
  turn: LongListTurn;
  wake(): void;
}

export const endpointOf = ({ host, port, password }: Server): string => `${host} ${port} ${password}`;

/** Logs in to the server's console, or throws a `GameError`. */
export async function connectTo(
  pass: Pick<Pass, 'app' | 'server'>,
  options: { signal?: AbortSignal; onEvent?: (event: GameEvent) => void },
): Promise<Connection> {
  const { app, server } = pass;
  const password = app.vault.open(server.password ?? '');
  if (password === undefined) {
    throw new GameError(
      'password',
      'Its password was stored with another SECRET_KEY. Put that key back, or type the password again with /server edit.',
    );
  }
  const host = await resolveHost(
    server.host ?? '',
    server.privateHostAllowed || app.settings.allowPrivateHosts,
  ).catch((error: unknown) => {
    throw error instanceof Refusal ? new GameError('unreachable', error.message) : error;
  });
  return adapterFor(server.game).connect({
    ...options,
    host,
    port: server.port ?? 0,
    password,
    now: () => app.clock.now(),
  });
}

/** The work that one connection to a game server does, from login until it breaks. */
export class Session {
  readonly endpoint: string;
  readonly connectedAt: Date;
  description: string | undefined;
  /** Why the connection ended, once it has. */
  ended: GameError | undefined;
  readonly #connection: Connection;
  readonly #events: GameEvent[];
  readonly #native: NativeSync | undefined;
  readonly #slots: SlotSync | undefined;
  readonly #watch = new Watch();
  readonly #seeding = new SeedingMeter();
  #lookAt = 0;

  static async open(pass: Pass, parts: SessionParts): Promise<Session> {
    const events: GameEvent[] = [];
    const onEvent = (event: GameEvent): void => {
      if ((event.kind === 'chat' && !looksLikeCode(event.text)) || events.length >= MOST_EVENTS_QUEUED)
        return;
      events.push(event);
      parts.wake();
    };
    return new Session(pass, await connectTo(pass, { signal: parts.signal, onEvent }), events, parts);
  }

  private constructor(
    { app, server }: Pass,
    connection: Connection,
    events: GameEvent[],
    parts: SessionParts,
  ) {
    this.endpoint = endpointOf(server);
    this.connectedAt = app.clock.now();
    this.#connection = connection;
    this.#events = events;
    this.#native = connection.bans && new NativeSync(connection.bans, parts.turn);
    this.#slots = connection.slots && new SlotSync(connection.slots);
    void connection.closed.then((cause) => {
      this.ended = cause;
      parts.wake();
    });
  }

  get playerCount(): number | null {
    return this.#watch.playerCount;
  }

  /** Why the game keeps refusing a whitelist change, if it does. */
  slotError(server: Server): string | undefined {
    return this.#slots?.errorOn(server);
  }

  whitelistChanged(): void {
    this.#slots?.doubt();
  }

  /** Proves that the game answers, and has everything tried and compared again. */
  async check(pass: Pass): Promise<void> {
    this.description = shorten(oneLine(await this.#connection.describe()), 200);
    await retryRefused(pass);
    this.#native?.doubt();
    this.#slots?.doubt();
    this.#lookAt = 0;
  }

  /** Does a little of everything that is due, and gives the time until there is more. */
  async work(base: Pass): Promise<number> {
    const pass = { ...base, connection: this.#connection };
    const now = (): number => pass.app.clock.now().getTime();
    await this.#handleEvents(pass);
    const more = await this.#doTasks(pass, false);
    if (now() >= this.#lookAt) await this.#look(pass);
    const between = async (): Promise<void> => {
      await this.#doTasks(pass, true);
      if (now() >= this.#lookAt) await this.#look(pass);
    };
    const compared = (await this.#native?.compareIfDue(pass, between)) ?? true;
    const slotsMs = (await this.#slots?.work(pass, this.#watch.present)) ?? LOOK_EVERY_MS;
    return more ? 0 : Math.min(this.#lookAt - now(), slotsMs, compared ? LOOK_EVERY_MS : SECOND);
  }

  close(): Promise<void> {
    return this.#connection.close();
  }

  async #handleEvents(pass: ConnectedPass): Promise<void> {
    for (let event = this.#events[0]; event; event = this.#events[0]) {
      if (event.kind === 'joined') this.#lookAt = 0;
      if (event.kind === 'bans_changed') this.#native?.doubt();
      if (event.kind === 'banned') await onBannedInGame(pass, event);
      if (event.kind === 'chat') await onChatCode(pass, event);
      this.#events.shift();
    }
  }

  /** One batch. True if there may be another. */
  async #doTasks(pass: ConnectedPass, urgent: boolean): Promise<boolean> {
    const native = this.#native;
    const limit = native?.batchSize ?? WATCHED_BATCH;
    const entries = await dueEntries(pass, limit, { bans: !native, urgent });
    const listed = native ? (await tasksOf(pass, entries)).filter(isListed) : [];
    const watched = entries.filter((entry) => !listed.some((task) => task.entry === entry));
    if (native && listed.length > 0) {
      // A ban deletes the id's reserved slot.
      if (pass.server.whitelistMode !== 'off') this.#slots?.doubt();
      await recordResults(pass, await native.push(pass, listed));
    }
    if (watched.length > 0) await this.#look(pass, watched);
    return entries.length === limit;
  }

  /** A ban that the game does not store is confirmed by a player list, read after it was, without that player. */
  async #look(pass: ConnectedPass, entries: BanEntry[] = []): Promise<void> {
    const stayers = await this.#watch.look(pass);
    this.#lookAt = pass.app.clock.now().getTime() + LOOK_EVERY_MS;
    const errorOf = ({ action, orgBanId, id }: BanEntry): string | undefined => {
      if (action !== 'ban') return undefined;
      return stayers
        ? stayers.get(orgBanId ?? id)
        : 'The server gave no player list, so they may still be on it.';
    };
    await recordResults(
      pass,
      entries.map((entry) => ({ entry, error: errorOf(entry) })),
    );
    if (!stayers) return;
    await recordResults(pass, await noLongerTrue(pass, stayers));
    const accountIds = this.#watch.present.map(({ accountId }) => accountId);
    await this.#seeding.observe(pass.app, pass.server, accountIds, this.playerCount ?? 0);
  }
}

function isListed({ entry, ban }: Task): boolean {
  const type = ban?.identifierType ?? entry.identifierType;
  return type !== 'ip' && type !== 'name';
}

/** A ban is not synced while its player is on the server. */
async function noLongerTrue({ app, server }: Pass, stayers: Stayers): Promise<Result[]> {
  if (stayers.size === 0) return [];
  const entries = await app.db
    .selectFrom('banEntries')
    .selectAll()
    .where((eb) => eb.and({ serverId: server.id, action: 'ban', syncStatus: 'synced' }))
    .where(
      oneOf(
        'orgBanId',
        [...stayers.keys()].filter((key) => typeof key === 'string'),
      ),
    )
    .execute();
  return entries.map((entry) => ({ entry, error: stayers.get(entry.orgBanId ?? '') }));
}
