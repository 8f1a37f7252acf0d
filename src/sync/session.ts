import type { Connection, GameError, GameEvent, OnlinePlayer } from '../../adapters/adapter.ts';
import { shareAnId } from '../../adapters/text.ts';
import { identifierOf } from '../bans/queries.ts';
import { entryIdentifier } from '../bans/server-only.ts';
import { oneOf } from '../db/sql.ts';
import type { BanEntry, Server } from '../db/tables.ts';
import { isListable } from '../identifiers/enforced.ts';
import { looksLikeCode } from '../linking/chat-code.ts';
import { SECOND } from '../platform/clock.ts';
import { oneLine, shorten } from '../platform/text.ts';
import { forgetAdminEntries } from '../servers/admin-entries.ts';
import { isChecked } from '../servers/check.ts';
import { serverById } from '../servers/queries.ts';
import { SeedingMeter } from '../whitelist/seeding/meter.ts';
import { BanSync, type LongListLock } from './bans/ban-sync.ts';
import { dueEntries, type Result, recordResults, retryRefused, type Task, tasksOf } from './bans/entries.ts';
import { connectTo, type Login } from './connect.ts';
import { identify, onTokenSeen } from './identity.ts';
import { onBannedInGame, onChatCode, showLinkCodes } from './players/game-events.ts';
import { type FailedKicks, KickOnSight } from './players/kick-on-sight.ts';
import { carryOutOrders } from './players/orders.ts';
import type { ConnectedRound, Round } from './round.ts';
import { saveError } from './saving.ts';
import { SlotSync } from './slots/slot-sync.ts';

const LOOK_EVERY_MS = 5 * SECOND;
/** How many bans one look at the player list confirms. */
const WATCHED_BATCH = 1_000;
const MOST_EVENTS_QUEUED = 500;

export interface SessionParts {
  signal: AbortSignal;
  longListLock: LongListLock;
  wake(): void;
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
  readonly #stopping: AbortSignal;
  #lookAt = 0;
  /** Staff have asked for something since the present batch was chosen. */
  #overtaken = false;
  #mayHaveOrders = true;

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
    this.#stopping = parts.signal;
    this.#bans = connection.bans && new BanSync(connection.bans, parts.longListLock);
    this.#slots = connection.slots && new SlotSync(connection);
    void connection.closed.then((cause) => {
      this.ended = cause;
      parts.wake();
    });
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
    const more = await this.#sendBatch(round, { urgent: false });
    if (this.#overtaken && !this.#stopping.aborted) await this.#sendBatch(round, { urgent: true });
    if (now() >= this.#lookAt) await this.#look(round);
    await showLinkCodes(round, this.#kickOnSight.present);
    const between = async (): Promise<void> => {
      await this.#sendBatch(round, { urgent: true });
      if (now() >= this.#lookAt) await this.#look(round);
    };
    const checked = (await this.#bans?.checkDriftIfDue(round, between)) ?? true;
    const giveWay = (): boolean => this.#overtaken || this.#stopping.aborted;
    const slotsMs = (await this.#slots?.work(round, this.#kickOnSight.present, giveWay)) ?? LOOK_EVERY_MS;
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
    if (!this.#mayHaveOrders || this.#stopping.aborted) return;
    this.#mayHaveOrders = false;
    if (await carryOutOrders(round)) this.#lookAt = 0;
  }

  /** Sends one batch of waiting entries. True if there may be another. */
  async #sendBatch(round: ConnectedRound, { urgent }: { urgent: boolean }): Promise<boolean> {
    await this.#handleEvents(round);
    const banSync = this.#bans;
    const limit = banSync?.batchSize ?? WATCHED_BATCH;
    this.#overtaken = false;
    await this.#carryOutOrders(round);
    const due = await dueEntries(round, limit, { bans: !banSync, urgent });
    if (due.length === 0) return false;
    // What staff have just asked for goes alone, so that it is confirmed without waiting for a backlog's batch.
    const isBacklog = !due[0]?.urgent;
    const entries = isBacklog ? due : due.filter((entry) => entry.urgent);
    const [tasks, current] = await Promise.all([banSync ? tasksOf(round, entries) : [], isCurrent(round)]);
    if (!current) return true;

    const listed = tasks.filter((task) => goesInBanList(round.server, task));
    const watched = entries.filter((entry) => !listed.some((task) => task.entry === entry));
    let postponed = false;
    if (banSync && listed.length > 0) {
      // A ban deletes the id's reserved slot.
      if (round.server.whitelistMode !== 'off') this.#slots?.scheduleDriftCheck();
      const giveWay = (): boolean => this.#stopping.aborted || (isBacklog && this.#overtaken);
      const results = await banSync.push(round, listed, giveWay);
      postponed = results.length < listed.length;
      // Even if nothing was sent: the rows may be from a batch that was cut off before it was saved.
      const unsaved = await saveError(this.#connection);
      await recordResults(
        round,
        results.map((result) => (unsaved ? unsavedResult(result, unsaved) : result)),
      );
    }
    if (watched.length > 0) await this.#look(round, watched);
    return postponed || due.length === limit || entries.length < due.length;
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

/** False if the server was edited during the round. An entry judged by its old scopes could be called synced unsent. */
async function isCurrent({ app, server }: Round): Promise<boolean> {
  const stored = await serverById(app.db, server.id);
  return stored?.revision === server.revision && (!stored.twinOf || stored.twinOf === server.twinOf);
}

/** A crash could bring back any row that was removed, so the entry keeps the ids that it had stored. */
function unsavedResult({ entry, error, storedIds = [] }: Result, unsaved: string): Result {
  return { entry, error: error ?? unsaved, storedIds: [...new Set([...storedIds, ...entry.storedIds])] };
}

/** Names and most addresses are enforced by watching the player list instead. */
function goesInBanList(server: Server, { entry, ban }: Task): boolean {
  const named = ban ? identifierOf(ban) : entryIdentifier(entry);
  return !named || named.type === 'discord_id' || isListable(server, named);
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
