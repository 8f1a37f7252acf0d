import type { GameBanList, GiveWay } from '../../../adapters/adapter.ts';
import { lastBanNumber } from '../../bans/queries.ts';
import { MINUTE, SECOND } from '../../platform/clock.ts';
import type { Round } from '../round.ts';
import { checkAdminEntries, noteAdminEntriesHit } from './admin-entries.ts';
import { repairDrift } from './drift.ts';
import type { Task } from './entries.ts';
import { BanListReader, type BatchScope, type FoundBans } from './list-reader.ts';
import { planPush, type SendPlanned } from './push.ts';
import { readingAdminsAhead } from './read-ahead.ts';
import { nextCopyEnd } from './server-only.ts';
import { type ListNeed, listNeedOf, scopeOf, subjectsOf } from './subjects.ts';

const DRIFT_CHECK_EVERY_MS = 5 * MINUTE;
const RESTORE_AGAIN_MS = 30 * SECOND;
/** How long one reading of the list serves a backlog. */
const READ_EVERY_MS = 10 * SECOND;
/** A longer list takes too long to read before each new ban, and too much memory to compare many at once. */
const LONG_LIST = 5_000;

/** Lets one worker at a time hold a long list in memory. */
export interface LongListLock {
  taken: boolean;
}

const newestRevision = (tasks: Task[]): number => Math.max(...tasks.map(({ entry }) => entry.revision));

/** Keeps a game's own ban list in step with ours, for as long as one connection lasts. */
export class BanSync {
  readonly #bans: GameBanList;
  readonly #longListLock: LongListLock;
  readonly #list = new BanListReader();
  #driftCheckAt = 0;
  #readAt: number | undefined;
  #readForRevision = 0;
  /** The whole list, while a drift check is under way. */
  #found: FoundBans | undefined;
  readonly #listeners = {
    onAdminEntryOwed: (): void => this.scheduleAdminCheck(),
    onUnexpectedBan: (): void => {
      this.#readAt = undefined;
    },
  };

  constructor(bans: GameBanList, longListLock: LongListLock) {
    this.#bans = bans;
    this.#longListLock = longListLock;
  }

  get batchSize(): number {
    return this.#bans.batchSize;
  }

  get #isLong(): boolean {
    return this.#list.size > LONG_LIST;
  }

  /** A long list is not read before each ban, provided that the game would tell us of a ban made in it. */
  get #sendsUnread(): boolean {
    return this.#isLong && this.#bans.reportsChanges();
  }

  /** The admin entries may not be as we last saw them. The drift check reads them. */
  scheduleAdminCheck(at = 0): void {
    this.#driftCheckAt = Math.min(this.#driftCheckAt, at);
  }

  /** The list may not be as we last saw it. */
  scheduleDriftCheck(): void {
    this.#driftCheckAt = 0;
    this.#readAt = undefined;
  }

  /** A ban overwrites what is there, so the list is read before each new change, to keep any ban made in the game. */
  async plan(round: Round, tasks: Task[], giveWay: GiveWay): Promise<SendPlanned> {
    if (tasks.some(({ ban }) => !ban)) await this.#checkWhenCopyEnds(round);
    const newest = newestRevision(tasks);
    const unread = this.#sendsUnread && this.#readAt !== undefined;
    const newBans = tasks.every(({ entry }) => entry.urgent && entry.action === 'ban');
    const subjects = await subjectsOf(round, tasks);
    return planPush(round, subjects, {
      bans: unread && newBans ? readingAdminsAhead(this.#bans) : this.#bans,
      giveWay,
      removeFirst: unread && !this.#found,
      ...this.#listeners,
      readList: async (need) => {
        const mustRead = this.#mustRead(need, newest, round.app.clock.now());
        this.#readForRevision = Math.max(this.#readForRevision, newest);
        if (!mustRead) return this.#found;
        // Every server does this at the same moment, so none may hold a list that could be long.
        const short = this.#list.size > 0 && !this.#isLong;
        return this.#read(round, short || this.#found ? undefined : scopeOf(subjects));
      },
    });
  }

  /** Plans a batch while another is being sent. Undefined if it needs the list, which that one is still changing. */
  async planAhead(round: Round, tasks: Task[], giveWay: GiveWay): Promise<SendPlanned | undefined> {
    const subjects = await subjectsOf(round, tasks);
    if (this.#mustRead(listNeedOf(subjects), newestRevision(tasks), round.app.clock.now())) return undefined;
    return planPush(round, subjects, {
      bans: this.#bans,
      giveWay,
      removeFirst: false,
      ...this.#listeners,
      readList: async () => undefined,
    });
  }

  /** Whether a backlog may go on with no new reading of the list, and no drift check. */
  knowsList({ app }: Round): boolean {
    const now = app.clock.now();
    return now.getTime() < this.#driftCheckAt && !this.#mustRead('optional', this.#readForRevision, now);
  }

  /** The drift check is what lifts a server-only copy of our ban, on a game that would keep it past its end. */
  async #checkWhenCopyEnds(round: Round): Promise<void> {
    const end = this.#bans.ends === 'exact' ? null : await nextCopyEnd(round);
    if (end) this.#driftCheckAt = Math.min(this.#driftCheckAt, end.getTime());
  }

  #mustRead(need: ListNeed, revision: number, now: Date): boolean {
    if (need === 'fresh' || this.#readAt === undefined || (need === 'required' && !this.#found)) return true;
    const old = revision > this.#readForRevision || now.getTime() - this.#readAt > READ_EVERY_MS;
    return old && !this.#sendsUnread;
  }

  /** Mends drift when it is time to. False when it is, but another worker holds the long-list lock. */
  async checkDriftIfDue(round: Round, between: () => Promise<void>): Promise<boolean> {
    const { app, server } = round;
    if (app.clock.now().getTime() < this.#driftCheckAt) return true;
    const long = Math.max(this.#list.size, await lastBanNumber(app.db, server.orgId)) > LONG_LIST;
    if (long && this.#longListLock.taken) return false;
    if (long) this.#longListLock.taken = true;
    try {
      const nextAt = app.clock.now().getTime() + DRIFT_CHECK_EVERY_MS;
      this.#found = await this.#read(round);
      this.#driftCheckAt = nextAt;
      await this.#checkWhenCopyEnds(round);
      const admins = this.#bans.adminEntries;
      if (admins && !(await checkAdminEntries(round, admins, this.#found)))
        this.scheduleAdminCheck(app.clock.now().getTime() + RESTORE_AGAIN_MS);
      await repairDrift(round, this.#found, between);
      return true;
    } catch (error) {
      this.#driftCheckAt = 0;
      throw error;
    } finally {
      this.#found = undefined;
      if (long) this.#longListLock.taken = false;
    }
  }

  async #read(round: Round, only?: BatchScope): Promise<FoundBans> {
    this.#readAt = round.app.clock.now().getTime();
    const { found, serverOnlyLost } = await this.#list
      .read(round, this.#bans, only)
      .catch((error: unknown) => {
        this.scheduleDriftCheck();
        throw error;
      });
    if (this.#bans.adminEntries) await noteAdminEntriesHit(round, found);
    if (!this.#found) {
      if (serverOnlyLost) this.#driftCheckAt = 0;
      return found;
    }
    // The drift check that is under way must see the same list as the bans that overtake it.
    this.#found.clear();
    for (const [key, row] of found) this.#found.set(key, row);
    return this.#found;
  }
}
