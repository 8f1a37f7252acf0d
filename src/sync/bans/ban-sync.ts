import type { NativeBans } from '../../../adapters/adapter.ts';
import { lastBanNumber } from '../../bans/queries.ts';
import { MINUTE, SECOND } from '../../platform/clock.ts';
import type { Round } from '../round.ts';
import { repairDrift } from './drift.ts';
import type { Result, Task } from './entries.ts';
import { BanListReader, type FoundBans, type Subject } from './list-reader.ts';
import { type Need, pushBans } from './push.ts';

const DRIFT_CHECK_EVERY_MS = 5 * MINUTE;
const READ_EVERY_MS = 10 * SECOND;
/** A longer list takes too long to read before each new ban, and too much memory to compare many at once. */
const LONG_LIST = 5_000;

/** Lets one worker at a time hold a long list. */
export interface LongListTurn {
  taken: boolean;
}

/** Keeps a game's own ban list in step with ours, for as long as one connection lasts. */
export class BanSync {
  readonly #bans: NativeBans;
  readonly #turn: LongListTurn;
  readonly #list = new BanListReader();
  #driftCheckAt = 0;
  #readAt: number | undefined;
  #readForRevision = 0;
  /** The list, while a comparison holds it. */
  #found: FoundBans | undefined;

  constructor(bans: NativeBans, turn: LongListTurn) {
    this.#bans = bans;
    this.#turn = turn;
  }

  get batchSize(): number {
    return this.#bans.batchSize;
  }

  /** Whether the list is too long to read before each new ban. */
  get #sendsUnread(): boolean {
    return this.#list.size > LONG_LIST;
  }

  /** The list may not be as we last saw it. */
  scheduleDriftCheck(): void {
    this.#driftCheckAt = 0;
    this.#readAt = undefined;
  }

  /** A ban overwrites what is there, so the list is read first, to keep any ban that was just made in the game. */
  push(round: Round, tasks: Task[]): Promise<Result[]> {
    const newest = Math.max(...tasks.map(({ entry }) => entry.revision));
    return pushBans(round, this.#bans, tasks, async (subject, need) => {
      const mustRead = this.#mustRead(need, newest, round.app.clock.now());
      this.#readForRevision = Math.max(this.#readForRevision, newest);
      if (!mustRead) return this.#found;
      // Every server does this at the same moment, so none may hold a list that could be long.
      const short = this.#list.size > 0 && !this.#sendsUnread;
      return this.#read(round, short || this.#found ? undefined : subject);
    });
  }

  #mustRead(need: Need, revision: number, now: Date): boolean {
    if (need === 'afresh' || this.#readAt === undefined || (need === 'surely' && !this.#found)) return true;
    const old = revision > this.#readForRevision || now.getTime() - this.#readAt > READ_EVERY_MS;
    return old && !this.#sendsUnread;
  }

  /** Mends drift when it is time to. False when it is, but another worker has the turn. */
  async checkDriftIfDue(round: Round, between: () => Promise<void>): Promise<boolean> {
    const { app, server } = round;
    if (app.clock.now().getTime() < this.#driftCheckAt) return true;
    const long = Math.max(this.#list.size, await lastBanNumber(app.db, server.orgId)) > LONG_LIST;
    if (long && this.#turn.taken) return false;
    if (long) this.#turn.taken = true;
    try {
      const nextAt = app.clock.now().getTime() + DRIFT_CHECK_EVERY_MS;
      this.#found = await this.#read(round);
      this.#driftCheckAt = nextAt;
      await repairDrift(round, this.#found, between);
      return true;
    } catch (error) {
      this.#driftCheckAt = 0;
      throw error;
    } finally {
      this.#found = undefined;
      if (long) this.#turn.taken = false;
    }
  }

  async #read(round: Round, only?: Subject): Promise<FoundBans> {
    this.#readAt = round.app.clock.now().getTime();
    const { found, lostTheirs } = await this.#list.read(round, this.#bans, only).catch((error: unknown) => {
      this.scheduleDriftCheck();
      throw error;
    });
    if (!this.#found) {
      if (lostTheirs) this.#driftCheckAt = 0;
      return found;
    }
    // The comparison that is under way must see the same list as the bans that overtake it.
    this.#found.clear();
    for (const [key, row] of found) this.#found.set(key, row);
    return this.#found;
  }
}
