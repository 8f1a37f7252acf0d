import type { NativeBans } from '../../adapters/adapter.ts';
import { lastBanNumber } from '../bans/queries.ts';
import { MINUTE, SECOND } from '../core/clock.ts';
import { repairDrift } from './drift.ts';
import type { Result, Task } from './entries.ts';
import { type FoundBans, NativeList, type Subject } from './native-list.ts';
import type { Pass } from './pass.ts';
import { type Need, pushBans } from './push.ts';

const COMPARE_EVERY_MS = 5 * MINUTE;
const READ_EVERY_MS = 10 * SECOND;
/** A longer list takes too long to read before each new ban, and too much memory to compare many at once. */
const LONG_LIST = 5_000;

/** Lets one worker at a time hold a long list. */
export interface LongListTurn {
  taken: boolean;
}

/** Keeps a game's own ban list in step with ours, for as long as one connection lasts. */
export class NativeSync {
  readonly #bans: NativeBans;
  readonly #turn: LongListTurn;
  readonly #list = new NativeList();
  #compareAt = 0;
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
  doubt(): void {
    this.#compareAt = 0;
    this.#readAt = undefined;
  }

  /** A ban overwrites what is there, so the list is read first, to keep any ban that was just made in the game. */
  push(pass: Pass, tasks: Task[]): Promise<Result[]> {
    const newest = Math.max(...tasks.map(({ entry }) => entry.revision));
    return pushBans(pass, this.#bans, tasks, async (subject, need) => {
      const mustRead = this.#mustRead(need, newest, pass.app.clock.now());
      this.#readForRevision = Math.max(this.#readForRevision, newest);
      if (!mustRead) return this.#found;
      // Every server does this at the same moment, so none may hold a list that could be long.
      const short = this.#list.size > 0 && !this.#sendsUnread;
      return this.#read(pass, short || this.#found ? undefined : subject);
    });
  }

  #mustRead(need: Need, revision: number, now: Date): boolean {
    if (need === 'afresh' || this.#readAt === undefined || (need === 'surely' && !this.#found)) return true;
    const old = revision > this.#readForRevision || now.getTime() - this.#readAt > READ_EVERY_MS;
    return old && !this.#sendsUnread;
  }

  /** Mends drift when it is time to. False when it is, but another worker has the turn. */
  async compareIfDue(pass: Pass, between: () => Promise<void>): Promise<boolean> {
    const { app, server } = pass;
    if (app.clock.now().getTime() < this.#compareAt) return true;
    const long = Math.max(this.#list.size, await lastBanNumber(app.db, server.orgId)) > LONG_LIST;
    if (long && this.#turn.taken) return false;
    if (long) this.#turn.taken = true;
    try {
      const nextAt = app.clock.now().getTime() + COMPARE_EVERY_MS;
      this.#found = await this.#read(pass);
      this.#compareAt = nextAt;
      await repairDrift(pass, this.#found, between);
      return true;
    } catch (error) {
      this.#compareAt = 0;
      throw error;
    } finally {
      this.#found = undefined;
      if (long) this.#turn.taken = false;
    }
  }

  async #read(pass: Pass, only?: Subject): Promise<FoundBans> {
    this.#readAt = pass.app.clock.now().getTime();
    const { found, lostTheirs } = await this.#list.read(pass, this.#bans, only).catch((error: unknown) => {
      this.doubt();
      throw error;
    });
    if (!this.#found) {
      if (lostTheirs) this.#compareAt = 0;
      return found;
    }
    // The comparison that is under way must see the same list as the bans that overtake it.
    this.#found.clear();
    for (const [key, row] of found) this.#found.set(key, row);
    return this.#found;
  }
}
