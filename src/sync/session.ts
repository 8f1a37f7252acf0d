import { type Connection, GameError, type GameEvent } from '../../adapters/adapter.ts';
import { adapterFor } from '../../adapters/registry.ts';
import { oneOf } from '../db/sql.ts';
import type { BanEntry, Server } from '../db/tables.ts';
import { looksLikeCode } from '../linking/chat-code.ts';
import { SECOND } from '../platform/clock.ts';
import { Refusal } from '../platform/errors.ts';
import { resolveHost } from '../platform/hosts.ts';
import { oneLine, shorten } from '../platform/text.ts';
import { SeedingMeter } from '../whitelist/seeding/meter.ts';
import { BanSync, type LongListTurn } from './bans/ban-sync.ts';
import { dueEntries, type Result, recordResults, retryRefused, type Task, tasksOf } from './bans/entries.ts';
import { onBannedInGame, onChatCode } from './players/game-events.ts';
import { type FailedKicks, KickOnSight } from './players/kick-on-sight.ts';
import type { ConnectedRound, Round } from './round.ts';
import { SlotSync } from './slots/slot-sync.ts';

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
  round: Pick<Round, 'app' | 'server'>,
  options: { signal?: AbortSignal; onEvent?: (event: GameEvent) => void },
): Promise<Connection> {
  const { app, server } = round;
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
  readonly #bans: BanSync | undefined;
  readonly #slots: SlotSync | undefined;
  readonly #kickOnSight = new KickOnSight();
  readonly #seeding = new SeedingMeter();
  #lookAt = 0;

  static async open(round: Round, parts: SessionParts): Promise<Session> {
    const events: GameEvent[] = [];
    const onEvent = (event: GameEvent): void => {
      if ((event.kind === 'chat' && !looksLikeCode(event.text)) || events.length >= MOST_EVENTS_QUEUED)
        return;
      events.push(event);
      parts.wake();
    };
    return new Session(round, await connectTo(round, { signal: parts.signal, onEvent }), events, parts);
  }

  private constructor(
    { app, server }: Round,
    connection: Connection,
    events: GameEvent[],
    parts: SessionParts,
  ) {
    this.endpoint = endpointOf(server);
    this.connectedAt = app.clock.now();
    this.#connection = connection;
    this.#events = events;
    this.#bans = connection.bans && new BanSync(connection.bans, parts.turn);
    this.#slots = connection.slots && new SlotSync(connection.slots);
    void connection.closed.then((cause) => {
      this.ended = cause;
      parts.wake();
    });
  }

  get playerCount(): number | null {
    return this.#kickOnSight.playerCount;
  }

  /** Why the game keeps refusing a whitelist change, if it does. */
  slotError(server: Server): string | undefined {
    return this.#slots?.errorOn(server);
  }

  whitelistChanged(): void {
    this.#slots?.scheduleDriftCheck();
  }

  /** Proves that the game answers, and has everything tried and compared again. */
  async check(round: Round): Promise<void> {
    this.description = shorten(oneLine(await this.#connection.describe()), 200);
    await retryRefused(round);
    this.#bans?.scheduleDriftCheck();
    this.#slots?.scheduleDriftCheck();
    this.#lookAt = 0;
  }

  /** Does a little of everything that is due, and gives the time until there is more. */
  async work(base: Round): Promise<number> {
    const round = { ...base, connection: this.#connection };
    const now = (): number => round.app.clock.now().getTime();
    await this.#handleEvents(round);
    const more = await this.#doTasks(round, false);
    if (now() >= this.#lookAt) await this.#look(round);
    const between = async (): Promise<void> => {
      await this.#doTasks(round, true);
      if (now() >= this.#lookAt) await this.#look(round);
    };
    const compared = (await this.#bans?.checkDriftIfDue(round, between)) ?? true;
    const slotsMs = (await this.#slots?.work(round, this.#kickOnSight.present)) ?? LOOK_EVERY_MS;
    return more ? 0 : Math.min(this.#lookAt - now(), slotsMs, compared ? LOOK_EVERY_MS : SECOND);
  }

  close(): Promise<void> {
    return this.#connection.close();
  }

  async #handleEvents(round: ConnectedRound): Promise<void> {
    for (let event = this.#events[0]; event; event = this.#events[0]) {
      if (event.kind === 'joined') this.#lookAt = 0;
      if (event.kind === 'bans_changed') this.#bans?.scheduleDriftCheck();
      if (event.kind === 'banned') await onBannedInGame(round, event);
      if (event.kind === 'chat') await onChatCode(round, event);
      this.#events.shift();
    }
  }

  /** One batch. True if there may be another. */
  async #doTasks(round: ConnectedRound, urgent: boolean): Promise<boolean> {
    const native = this.#bans;
    const limit = native?.batchSize ?? WATCHED_BATCH;
    const entries = await dueEntries(round, limit, { bans: !native, urgent });
    const listed = native ? (await tasksOf(round, entries)).filter(isListed) : [];
    const watched = entries.filter((entry) => !listed.some((task) => task.entry === entry));
    if (native && listed.length > 0) {
      // A ban deletes the id's reserved slot.
      if (round.server.whitelistMode !== 'off') this.#slots?.scheduleDriftCheck();
      await recordResults(round, await native.push(round, listed));
    }
    if (watched.length > 0) await this.#look(round, watched);
    return entries.length === limit;
  }

  /** A ban that the game does not store is confirmed by a player list, read after it was, without that player. */
  async #look(round: ConnectedRound, entries: BanEntry[] = []): Promise<void> {
    const failedKicks = await this.#kickOnSight.look(round);
    this.#lookAt = round.app.clock.now().getTime() + LOOK_EVERY_MS;
    const errorOf = ({ action, orgBanId, id }: BanEntry): string | undefined => {
      if (action !== 'ban') return undefined;
      return failedKicks
        ? failedKicks.get(orgBanId ?? id)
        : 'The server gave no player list, so they may still be on it.';
    };
    await recordResults(
      round,
      entries.map((entry) => ({ entry, error: errorOf(entry) })),
    );
    if (!failedKicks) return;
    await recordResults(round, await noLongerTrue(round, failedKicks));
    const accountIds = this.#kickOnSight.present.map(({ accountId }) => accountId);
    await this.#seeding.observe(round.app, round.server, accountIds, this.playerCount ?? 0);
  }
}

function isListed({ entry, ban }: Task): boolean {
  const type = ban?.identifierType ?? entry.identifierType;
  return type !== 'ip' && type !== 'name';
}

/** A ban is not synced while its player is on the server. */
async function noLongerTrue({ app, server }: Round, failedKicks: FailedKicks): Promise<Result[]> {
  if (failedKicks.size === 0) return [];
  const entries = await app.db
    .selectFrom('banEntries')
    .selectAll()
    .where((eb) => eb.and({ serverId: server.id, action: 'ban', syncStatus: 'synced' }))
    .where(
      oneOf(
        'orgBanId',
        [...failedKicks.keys()].filter((key) => typeof key === 'string'),
      ),
    )
    .execute();
  return entries.map((entry) => ({ entry, error: failedKicks.get(entry.orgBanId ?? '') }));
}
