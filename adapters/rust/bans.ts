import type {
  AdminEntry,
  ApplyBans,
  BanOrder,
  BanOutcome,
  BanTarget,
  BeforeErasing,
  ConnectOptions,
  GameBanList,
  GameId,
  GiveWay,
  Outcome,
} from '../adapter.ts';
import { inTwoSteps, refusal, withSingleOrders } from '../orders.ts';
import { sameId } from '../text.ts';
import { unban, write } from './ban-commands.ts';
import { listBans } from './ban-list.ts';
import { inFrames, ORDERS_A_FRAME } from './frames.ts';
import type { PlayerWatch } from './players.ts';
import { isFresh, type Survey, survey } from './survey.ts';
import { isSteamId } from './syntax.ts';
import { adminEntries } from './users.ts';
import type { Run, WebRcon } from './webrcon.ts';

export interface BanParts {
  rcon: WebRcon;
  watch: PlayerWatch;
  options: ConnectOptions;
  warn(warning: string): void;
}

/** The game's bans. Each is preceded by a survey, which shares its frame with the bans before it. */
export class RustBans {
  readonly #parts: BanParts;
  /** The batch that was prepared last, until it begins. */
  #upcoming: BanOrder[] = [];
  /** The survey that went with the last frame of bans, for the frame that starts with `first`. */
  #ahead: { first: BanOrder; survey: Survey } | undefined;

  constructor(parts: BanParts) {
    this.#parts = parts;
  }

  asList(): GameBanList {
    const { rcon } = this.#parts;
    return withSingleOrders({
      batchSize: 500,
      ends: 'exact',
      adminEntries: adminEntries(rcon),
      // What a command logs goes only to whoever sent it.
      reportsChanges: () => false,
      list: (keep) => listBans(rcon, keep),
      ...inTwoSteps((orders, giveWay) => this.#prepare(orders, giveWay)),
      removeBans: (ids, giveWay) => inFrames(rcon, ids, (id) => id, unban, giveWay),
    });
  }

  async #prepare(given: BanOrder[], giveWay: GiveWay | undefined): Promise<ApplyBans> {
    const { rcon, options } = this.#parts;
    const seen = (await options.names?.seen.namesOf(given.map(({ id }) => id).filter(isSteamId))) ?? [];
    const nameOf = new Map(seen.map(({ id, name }) => [id.value, name]));
    const orders = given.map((order) => ({
      ...order,
      name: order.name ?? nameOf.get(order.id.value),
      until: order.untilText ? new Date(order.untilText) : order.until,
    }));
    this.#upcoming = orders;
    return async (beforeErasing) => {
      if (this.#upcoming === orders) this.#upcoming = [];
      const send = (run: Run, some: BanOrder[], rest: BanOrder[]): Promise<Outcome[]> => {
        const next = rest.length > 0 ? rest : this.#upcoming.slice(0, ORDERS_A_FRAME);
        return this.#send(run, some, giveWay?.() ? [] : next, beforeErasing);
      };
      const outcomes = await inFrames(rcon, orders, ({ id }) => id, send, giveWay);
      return outcomes.map((outcome) => ({ storedIds: [], ...outcome }));
    };
  }

  async #send(
    run: Run,
    orders: BanOrder[],
    next: BanOrder[],
    beforeErasing: BeforeErasing | undefined,
  ): Promise<Outcome[]> {
    const running = this.#running(orders);
    const ended = orders.filter((order) => !running.includes(order));
    const lifted = await unban(
      run,
      ended.map(({ id }) => id),
    );
    const banned = running.length > 0 ? await this.#ban(run, running, next, beforeErasing) : [];
    return orders.map((order) => (ended.includes(order) ? lifted : banned).shift() ?? refusal(undefined));
  }

  async #ban(
    run: Run,
    orders: BanOrder[],
    next: BanOrder[],
    beforeErasing: BeforeErasing | undefined,
  ): Promise<BanOutcome[]> {
    const { online, asked, entries } = await this.#surveyOf(run, orders);
    if (entries.length > 0) await beforeErasing?.(entries);
    // The game ignores the name given for an online player, except as the reason of their lender's row.
    const named = orders.map((order) =>
      online.has(order.id.value) ? { ...order, name: order.reason } : order,
    );
    const [outcomes] = await Promise.all([write(run, named), this.#surveyAhead(run, next)]);

    for (const [index, order] of orders.entries()) {
      const lender = outcomes[index]?.storedIds[1];
      if (!lender) continue;
      // The player joined after the survey, so the lender's row lacks the reason by which we know it.
      if (!online.has(order.id.value)) await write(run, [{ ...order, id: lender, expectsNone: false }]);
      if (!asked.has(lender.value)) this.#parts.warn(unaskedLender(order.id, lender));
    }
    return withErased(outcomes, entries);
  }

  async #surveyOf(run: Run, orders: BanOrder[]): Promise<Survey> {
    const ahead = this.#ahead?.first === orders[0] ? this.#ahead?.survey : undefined;
    this.#ahead = undefined;
    return ahead && isFresh(ahead) ? ahead : survey(run, steamIdsOf(orders), this.#parts.watch);
  }

  async #surveyAhead(run: Run, next: BanOrder[]): Promise<void> {
    const orders = this.#running(next);
    const first = orders.find(({ id }) => isSteamId(id));
    if (first) this.#ahead = { first, survey: await survey(run, steamIdsOf(orders), this.#parts.watch) };
  }

  #running(orders: BanOrder[]): BanOrder[] {
    const now = this.#parts.options.now?.() ?? new Date();
    return orders.filter(({ until }) => !until || until > now);
  }
}

const steamIdsOf = (orders: BanOrder[]): GameId[] => orders.map(({ id }) => id).filter(isSteamId);

/** Puts each entry with the first ban that hit it. */
function withErased(outcomes: BanOutcome[], entries: AdminEntry[]): BanOutcome[] {
  const isHit = ({ id }: AdminEntry, { storedIds }: BanOutcome): boolean =>
    storedIds.some((stored) => sameId(stored, id));
  return outcomes.map((outcome) => {
    const erased = entries.filter((entry) => outcomes.find((first) => isHit(entry, first)) === outcome);
    return erased.length > 0 ? { ...outcome, erased } : outcome;
  });
}

function unaskedLender(borrower: BanTarget, lender: BanTarget): string {
  return `With ${borrower.value} the game also banned ${lender.value}, who lent them Rust, before Gatehouse could ask whether that id was an owner or a moderator or had a queue skip. If so, give it back after the ban. /server test clears this warning.`;
}
