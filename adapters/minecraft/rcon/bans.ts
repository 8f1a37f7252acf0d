import type { BanOrder, BanOutcome, GameBanList, GameId, GiveWay, Outcome } from '../../adapter.ts';
import { inTwoSteps, POSTPONED, withSingleOrders } from '../../orders.ts';
import { sameId } from '../../text.ts';
import { BANS_A_BATCH } from '../batches.ts';
import { kindOf } from '../ids.ts';
import { MATCHES_NOBODY } from '../wording.ts';
import {
  type BanParts,
  failureOf,
  isAnswered,
  isPlayer,
  sendBan,
  sendPardon,
  subjectsOf,
} from './ban-commands.ts';
import { type ListedBans, listOf, toGameBan } from './ban-list.ts';
import { hasMark, taggedReason } from './ban-rows.ts';
import type { Known } from './names.ts';
import { pardonAll } from './pardons.ts';
import { asMessage } from './syntax.ts';

/** Follows the reason in the reply to `ban-ip`. Ours end in `]`, so none can pass for it. */
const AFFECTED = /This ban affects \d+ player\(s\): ([^\]]*)$/;
const NEVER_JOINED: Outcome = {
  ok: false,
  error:
    'In offline mode the server could store this ban under the wrong UUID. They are kicked on sight, and banned once they have joined.',
};

const unstored = (outcome: Outcome): BanOutcome => ({ ...outcome, storedIds: [] });

/** Bans over RCON, where each is permanent, goes by name, and cannot be updated. */
export class RconBans {
  readonly #parts: BanParts;

  constructor(parts: BanParts) {
    this.#parts = parts;
  }

  asList(): GameBanList {
    return withSingleOrders({
      batchSize: BANS_A_BATCH,
      ends: 'none',
      listsPartly: true,
      reportsChanges: () => false,
      list: async (keep = () => true) => {
        const bans = await this.#parts.reader.readAll(['players', 'ips']);
        return [...bans.values()].map(toGameBan).filter((row) => keep(row));
      },
      ...inTwoSteps(async (orders, giveWay) => {
        const known = await this.#parts.names.gather(orders.map(({ id }) => id).filter(isPlayer), giveWay);
        return () => this.#applyAll(orders, known, giveWay);
      }),
      removeBans: (ids, giveWay) => pardonAll(this.#parts, ids, giveWay),
    });
  }

  async #applyAll(orders: BanOrder[], known: Known, giveWay?: GiveWay): Promise<BanOutcome[]> {
    const outcomes = new Map<BanOrder, BanOutcome>();
    const ended = orders.filter(({ until }) => until && until <= this.#parts.now());
    const removals =
      ended.length > 0
        ? await pardonAll(
            this.#parts,
            ended.map(({ id }) => id),
          )
        : [];
    for (const [index, order] of ended.entries()) outcomes.set(order, unstored(removals[index] ?? POSTPONED));

    const subjectOf = await subjectsOf(
      this.#parts,
      orders.map(({ id }) => id),
      known,
    );
    const alreadyBanned = new Map<BanOrder, string>();
    for (const [index, order] of orders.filter((each) => !outcomes.has(each)).entries()) {
      if (index > 0 && giveWay?.()) break;
      const subject = await subjectOf(order.id);
      const outcome = typeof subject === 'string' ? await this.#add(order, subject) : unstored(subject);
      if (outcome) outcomes.set(order, outcome);
      else alreadyBanned.set(order, String(subject));
    }
    const listed = await this.#parts.reader.readAll([...alreadyBanned.keys()].map(({ id }) => listOf(id)));
    for (const [order, subject] of alreadyBanned)
      outcomes.set(order, await this.#replace(order, subject, listed));
    return orders.map((order) => outcomes.get(order) ?? unstored(POSTPONED));
  }

  /** Undefined if the game says that they are banned already. */
  async #add(order: BanOrder, subject: string): Promise<BanOutcome | undefined> {
    const { console, players, reader } = this.#parts;
    const { id } = order;
    const doubt = isPlayer(id) && (await this.#offlineModeDoubt(id, subject));
    if (doubt) return unstored(doubt);
    const reply = await sendBan(console, id, subject, reasonFor(order, subject));
    if (reply.meaning === 'unchanged') return undefined;
    if (reply.meaning !== 'done') return unstored(failureOf(reply, id, subject));
    reader.noteStored(id);
    if (isPlayer(id)) return { ok: true, storedIds: [id] };
    const names = AFFECTED.exec(reply.text)?.[1]?.split(', ') ?? [];
    return { ok: true, storedIds: [id], caught: names.flatMap((name) => players.metAs(name)?.id ?? []) };
  }

  /** In offline mode the game refuses no name, so it may confirm a ban that it has stored under some other UUID. */
  async #offlineModeDoubt(id: GameId, name: string): Promise<Outcome | undefined> {
    const { console, players } = this.#parts;
    const met = players.metAs(name);
    if (met && sameId(met.id, id)) return undefined;
    const kind = kindOf(id.value);
    if (kind === 'offline') return console.hasPlugins ? undefined : NEVER_JOINED;
    if (!(await players.checkOfflineMode())) return undefined;
    return kind === 'mojang' ? { ok: false, error: MATCHES_NOBODY } : NEVER_JOINED;
  }

  async #replace(order: BanOrder, subject: string, listed: ListedBans): Promise<BanOutcome> {
    const { id } = order;
    const held = listed.get(id.value);
    if (held?.written === reasonFor(order, held?.subject ?? subject)) return { ok: true, storedIds: [id] };
    // It is an operator's ban, and with no record of its reason we could never put it back.
    if (!held?.written || (order.sparesUnmarked && !hasMark(held.reason))) {
      if (!held?.written) this.#parts.reader.noteHidden(id, subject);
      this.#parts.onDiscovery();
      return { ok: true, storedIds: [] };
    }
    const reply = await sendPardon(this.#parts.console, id, subject);
    if (!isAnswered(reply)) return unstored(failureOf(reply, id, subject));
    return (await this.#add(order, subject)) ?? { ok: true, storedIds: [id] };
  }
}

/** A ban that was made in the game goes back as it was, with no tag. */
function reasonFor({ id, reason, untilText }: BanOrder, subject: string): string {
  return untilText === undefined ? taggedReason(reason, id, subject) : asMessage(reason);
}
