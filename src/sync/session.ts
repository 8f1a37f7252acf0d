import type { Connection, GameError, GameEvent, OnlinePlayer } from '../../adapters/adapter.ts';
import { shareAnId } from '../../adapters/text.ts';
import { oneOf } from '../db/sql.ts';
import type { BanEntry, Server } from '../db/tables.ts';
import { looksLikeCode } from '../linking/chat-code.ts';
import { SECOND } from '../platform/clock.ts';
import { oneLine, shorten } from '../platform/text.ts';
import { forgetAdminEntries } from '../servers/admin-entries.ts';
import { isChecked } from '../servers/check.ts';
import { SeedingMeter } from '../whitelist/seeding/meter.ts';
import { sendBatches } from './bans/backlog.ts';
import { BanSync, type LongListLock } from './bans/ban-sync.ts';
import { type Batch, nextBatch } from './bans/batch.ts';
import { type Result, recordResults, retryRefused } from './bans/entries.ts';
import { connectTo, type Login } from './connect.ts';
import { identify, onTokenSeen } from './identity.ts';
import { onBannedInGame, onChatCode, showLinkCodes } from './players/game-events.ts';
import { type FailedKicks, KickOnSight } from './players/kick-on-sight.ts';
import { carryOutOrders } from './players/orders.ts';
import type { ConnectedRound, Round } from './round.ts';
import { SlotSync } from './slots/slot-sync.ts';

const LOOK_EVERY_MS = 5 * SECOND;
/** A backlog then pauses for the rest of the round, in which the server's health is recorded. */
const LONGEST_RUN_MS = 10 * SECOND;
const MOST_EVENTS_QUEUED = 500;

export interface SessionParts {
  signal: AbortSignal;
  longListLock: LongListLock;
  wake(): void;
  /** Whether the worker has been woken since its round began. */
  hasNews(): boolean;
  /** Has the next slice of a bulk change queued, if one is left. */
  queueMore(): void;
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
  readonly #worker: SessionParts;
  #lookAt = 0;
  /** Staff have asked for something since the present batch was chosen. */
  #overtaken = false;
  #mayHaveOrders = true;
  /** When the whitelist next has work. A backlog of bans takes turns with it. */
  #slotsAt = 0;

  static async open(round: Round, parts: SessionParts): Promise<Session> {
    const events: GameEvent[] = [];
    const onEvent = (event: GameEvent): void => {
      if ((event.kind === 'chat' && !looksLikeCode(event.text)) || events.length >= MOST_EVENTS_QUEUED)
        return;
      events.push(event);
      parts.wake();
    };
    const login = await connectTo(round, { signal: parts.signal, onEvent, asked: !isChecked(round.server) });
    const { connection, address } = login;
    try {
      await identify(round, connection, address);
    } catch (error) {
      await connection.close();
      throw error;
    }
    return new Session(round, login, events, parts);
  }

  private constructor(
    { app }: Round,
    { connection, endpoint }: Login,
    events: GameEvent[],
    parts: SessionParts,
  ) {
    this.endpoint = endpoint;
    this.connectedAt = app.clock.now();
    this.#connection = connection;
    this.#events = events;
    this.#worker = parts;
    this.#bans = connection.bans && new BanSync(connection.bans, parts.longListLock);
    this.#slots = connection.slots && new SlotSync(connection);
    void connection.closed.then((cause) => {
      this.ended = cause;
      parts.wake();
    });
  }

  get #isStopping(): boolean {
    return this.#worker.signal.aborted;
  }

  get playerCount(): number | null {
    return this.#kickOnSight.playerCount;
  }

  get warnings(): string[] {
    return this.#connection.warnings?.() ?? [];
  }

  /** Why the game keeps refusing a whitelist change, if it does. */
  slotError(server: Server): string | undefined {
    return this.#slots?.errorOn(server);
  }

  bansChanged(): void {
    this.#overtaken = true;
  }

  ordersPlaced(): void {
    this.#mayHaveOrders = true;
    this.#overtaken = true;
  }

  whitelistChanged(): void {
    this.#slots?.scheduleDriftCheck();
  }

  /** Proves that the game answers, and has everything tried and compared again. */
  async check(round: Round): Promise<void> {
    this.description = shorten(oneLine(await this.#connection.describe()), 200);
    await retryRefused(round);
    this.#bans?.scheduleDriftCheck();
    this.#slots?.scheduleFullCheck();
    this.#lookAt = 0;
  }

  /** Does a little of everything that is due, and gives the time until there is more. */
  async work(base: Round): Promise<number> {
    const round = { ...base, connection: this.#connection };
    const now = (): number => round.app.clock.now().getTime();
    const more = await this.#sendWaiting(round, { urgent: false });
    if (this.#overtaken && !this.#isStopping) await this.#sendWaiting(round, { urgent: true });
    if (now() >= this.#lookAt) await this.#look(round);
    await showLinkCodes(round, this.#kickOnSight.present);
    const between = async (): Promise<void> => {
      await this.#sendWaiting(round, { urgent: true });
      if (now() >= this.#lookAt) await this.#look(round);
    };
    const checked = (await this.#bans?.checkDriftIfDue(round, between)) ?? true;
    const giveWay = (): boolean => this.#overtaken || this.#isStopping;
    const slotsMs = (await this.#slots?.work(round, this.#kickOnSight.present, giveWay)) ?? Infinity;
    this.#slotsAt = now() + slotsMs;
    return more ? 0 : Math.min(this.#lookAt - now(), slotsMs, checked ? LOOK_EVERY_MS : SECOND);
  }

  close(): Promise<void> {
    return this.#connection.close();
  }

  async #handleEvents(round: ConnectedRound): Promise<void> {
    for (let event = this.#events[0]; event; event = this.#events[0]) {
      if (event.kind === 'joined') this.#lookAt = 0;
      if (event.kind === 'bans_changed') this.#bans?.scheduleDriftCheck();
      if (event.kind === 'admins_changed') {
        this.#bans?.scheduleAdminCheck();
        if (event.removed) await forgetAdminEntries(round.app.db, round.server, [event.removed], 'displaced');
      }
      if (event.kind === 'token_seen') await onTokenSeen(round, event.token);
      if (event.kind === 'banned') await onBannedInGame(round, event);
      if (event.kind === 'chat') await onChatCode(round, await withName(round, event));
      this.#events.shift();
    }
  }

  async #carryOutOrders(round: ConnectedRound): Promise<void> {
    if (!this.#mayHaveOrders || this.#isStopping) return;
    this.#mayHaveOrders = false;
    if (await carryOutOrders(round)) this.#lookAt = 0;
  }

  /** Sends a batch of waiting entries, or several of a backlog. True if there may be another. */
  async #sendWaiting(round: ConnectedRound, { urgent }: { urgent: boolean }): Promise<boolean> {
    await this.#handleEvents(round);
    this.#overtaken = false;
    await this.#carryOutOrders(round);
    const first = await nextBatch(round, this.#bans, { urgent });
    const last =
      this.#bans && first.listed.length > 0 ? await this.#sendListed(round, this.#bans, first) : first;
    if (last.watched.length > 0) await this.#look(round, last.watched);
    return last.more;
  }

  #sendListed(round: ConnectedRound, banSync: BanSync, first: Batch): Promise<Batch> {
    const now = (): number => round.app.clock.now().getTime();
    const pauseAt = Math.min(now() + LONGEST_RUN_MS, this.#slotsAt);
    // A ban deletes the id's reserved slot.
    if (round.server.whitelistMode !== 'off') this.#slots?.scheduleDriftCheck();
    const giveWay = (): boolean => this.#isStopping || (first.isBacklog && this.#overtaken);
    return sendBatches(round, first, {
      banSync,
      giveWay,
      mayGoOn: () => !giveWay() && !this.#worker.hasNews() && now() < pauseAt && banSync.knowsList(round),
      queueMore: this.#worker.queueMore,
      lookIfDue: async () => {
        if (now() < this.#lookAt) return;
        await this.#look(round);
        await showLinkCodes(round, this.#kickOnSight.present);
      },
    });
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
    await recordResults(round, await failedByKick(round, failedKicks));
    const accountIds = this.#kickOnSight.present.map(({ accountId }) => accountId);
    await this.#seeding.observe(round.app, round.server, accountIds, this.playerCount ?? 0);
  }
}

/** Some games log chat with no name, which the player list then supplies. */
async function withName<Chat extends { player: OnlinePlayer }>(
  { connection }: ConnectedRound,
  chat: Chat,
): Promise<Chat> {
  if (chat.player.name) return chat;
  const listed = (await connection.listPlayers())?.find(({ ids }) => shareAnId(ids, chat.player.ids));
  return { ...chat, player: listed ?? chat.player };
}

/** A ban is not synced while its player is on the server. */
async function failedByKick({ app, server }: Round, failedKicks: FailedKicks): Promise<Result[]> {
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
