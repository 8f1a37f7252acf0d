import { isIPv4 } from 'node:net';
import type {
  BanOrder,
  BanOutcome,
  BanTarget,
  GameBanList,
  GameId,
  GiveWay,
  Outcome,
} from '../../adapter.ts';
import { POSTPONED, refusal, withSingleOrders } from '../../orders.ts';
import { kindOf } from '../ids.ts';
import { type BanListReader, type ListedBan, type ListedBans, listOf, toGameBan } from './ban-list.ts';
import { taggedReason } from './ban-rows.ts';
import { type Console, type Reply, UNKNOWN_PLAYER } from './console.ts';
import { type Names, type Naming, unknownToServer } from './names.ts';
import type { Players } from './players.ts';
import { asMessage, isSafeName } from './syntax.ts';

type Meaning = 'done' | 'unchanged' | 'unknown';

/** Follows the reason in the reply to `ban-ip`. Ours end in `]`, so none can pass for it. */
const AFFECTED = /This ban affects \d+ player\(s\): ([^\]]*)$/;
const NEVER_JOINED: Outcome = {
  ok: false,
  error:
    'In offline mode the server could store this ban under the wrong UUID. They are kicked on sight, and banned once they have joined.',
};

export interface BanParts {
  console: Console;
  players: Players;
  names: Names;
  reader: BanListReader;
  now(): Date;
  /** A ban made in the game has come to light. */
  onDiscovery(): void;
}

const isPlayer = (id: BanTarget): id is GameId => id.type !== 'ip';
const unstored = (outcome: Outcome): BanOutcome => ({ ...outcome, storedIds: [] });

/** Bans over RCON, where each is permanent, goes by name, and cannot be updated. */
export class RconBans {
  readonly #parts: BanParts;

  constructor(parts: BanParts) {
    this.#parts = parts;
  }

  asList(): GameBanList {
    return withSingleOrders({
      batchSize: 500,
      ends: 'none',
      listsPartly: true,
      reportsChanges: () => false,
      list: async (keep = () => true) => {
        const bans = await this.#read(['players', 'ips']);
        return [...bans.values()].map(toGameBan).filter((row) => keep(row));
      },
      applyBans: (orders, giveWay) => this.#applyAll(orders, giveWay),
      removeBans: (ids, giveWay) => this.#removeAll(ids, giveWay),
    });
  }

  async #read(lists: ReturnType<typeof listOf>[]): Promise<ListedBans> {
    const bans: ListedBans = new Map();
    for (const list of new Set(lists))
      for (const [value, ban] of await this.#parts.reader.read(list)) bans.set(value, ban);
    return bans;
  }

  async #subjects(ids: BanTarget[]): Promise<(id: BanTarget) => Promise<Naming>> {
    const nameOf = await this.#parts.names.lookUp(ids.filter(isPlayer));
    return async (id) => {
      if (isPlayer(id)) return nameOf(id);
      return isIPv4(id.value) ? id.value : { ok: false, error: 'Minecraft bans only single IPv4 addresses.' };
    };
  }

  async #applyAll(orders: BanOrder[], giveWay?: GiveWay): Promise<BanOutcome[]> {
    const outcomes = new Map<BanOrder, BanOutcome>();
    const ended = orders.filter(({ until }) => until && until <= this.#parts.now());
    const removals = ended.length > 0 ? await this.#removeAll(ended.map(({ id }) => id)) : [];
    for (const [index, order] of ended.entries()) outcomes.set(order, unstored(removals[index] ?? POSTPONED));

    const subjectOf = await this.#subjects(orders.map(({ id }) => id));
    const alreadyBanned = new Map<BanOrder, string>();
    for (const [index, order] of orders.filter((each) => !outcomes.has(each)).entries()) {
      if (index > 0 && giveWay?.()) break;
      const subject = await subjectOf(order.id);
      const outcome = typeof subject === 'string' ? await this.#add(order, subject) : unstored(subject);
      if (outcome) outcomes.set(order, outcome);
      else alreadyBanned.set(order, String(subject));
    }
    const listed = await this.#read([...alreadyBanned.keys()].map(({ id }) => listOf(id)));
    for (const [order, subject] of alreadyBanned)
      outcomes.set(order, await this.#replace(order, subject, listed));
    return orders.map((order) => outcomes.get(order) ?? unstored(POSTPONED));
  }

  /** Undefined if the game says that they are banned already. */
  async #add(order: BanOrder, subject: string): Promise<BanOutcome | undefined> {
    const { console, players } = this.#parts;
    const { id } = order;
    if (isPlayer(id) && kindOf(id.value) === 'offline' && !console.hasPlugins && !players.metAs(subject))
      return unstored(NEVER_JOINED);
    const reply = await this.#ban(id, subject, reasonFor(order, subject));
    if (reply.meaning === 'unchanged') return undefined;
    if (reply.meaning !== 'done') return unstored(failureOf(reply, id, subject));
    if (isPlayer(id)) return { ok: true, storedIds: [id] };
    const names = AFFECTED.exec(reply.text)?.[1]?.split(', ') ?? [];
    return { ok: true, storedIds: [id], caught: names.flatMap((name) => players.metAs(name)?.id ?? []) };
  }

  async #replace(order: BanOrder, subject: string, listed: ListedBans): Promise<BanOutcome> {
    const { id } = order;
    const held = listed.get(id.value);
    if (held?.written === reasonFor(order, held?.subject ?? subject)) return { ok: true, storedIds: [id] };
    // It is an operator's ban, and with its reason unknown we could never put it back.
    if (!held?.written) {
      this.#parts.reader.noteHidden(id, subject);
      this.#parts.onDiscovery();
      return { ok: true, storedIds: [] };
    }
    const reply = await this.#pardon(id, subject);
    if (!reply.meaning || reply.meaning === 'unknown') return unstored(failureOf(reply, id, subject));
    return (await this.#add(order, subject)) ?? { ok: true, storedIds: [id] };
  }

  async #removeAll(ids: BanTarget[], giveWay?: GiveWay): Promise<Outcome[]> {
    const before = await this.#read(ids.map(listOf));
    const subjectOf = await this.#subjects(ids);
    const pardons = new Map<BanTarget, { subject: string; reply: Reply<Meaning> } | Outcome>();
    for (const id of ids) {
      if (pardons.size > 0 && giveWay?.()) break;
      const named = await subjectOf(id);
      const listedAs = before.get(id.value)?.subject ?? '';
      // The listed name may be somebody else's by now, which the second reading would show.
      const subject = typeof named !== 'string' && isSafeName(listedAs) ? listedAs : named;
      pardons.set(
        id,
        typeof subject === 'string' ? { subject, reply: await this.#pardon(id, subject) } : subject,
      );
    }

    const after = await this.#read(ids.filter(({ value }) => before.has(value)).map(listOf));
    const outcomes: Outcome[] = [];
    for (const id of ids) {
      const pardon = pardons.get(id) ?? POSTPONED;
      if ('ok' in pardon) outcomes.push(pardon);
      else outcomes.push(await this.#checkPardon(id, pardon.subject, pardon.reply, { before, after }));
    }
    return outcomes;
  }

  async #checkPardon(
    id: BanTarget,
    subject: string,
    reply: Reply<Meaning>,
    { before, after }: { before: ListedBans; after: ListedBans },
  ): Promise<Outcome> {
    const answered = reply.meaning === 'done' || reply.meaning === 'unchanged';
    const held = before.get(id.value);
    // Once our row has gone, one on a later holder of the name may be taken for this player's.
    if (!held || after.get(id.value)?.written !== held.written)
      return answered || held ? { ok: true } : failureOf(reply, id, subject);
    if (!answered) return failureOf(reply, id, subject);
    if (reply.meaning === 'done') {
      const lost = [...before.values()].find((ban) => !after.has(ban.id.value) && isListedAs(ban, subject));
      await this.#ban(id, subject, lost?.written ?? '');
    }
    return {
      ok: false,
      error: `The server takes ${subject} for another player, so the ban is still in its list. Remove it from banned-players.json while the server is stopped, or use the management protocol.`,
    };
  }

  #ban(id: BanTarget, subject: string, reason: string): Promise<Reply<Meaning>> {
    const [command, done] = isPlayer(id)
      ? ['ban', `Banned ${subject}:`]
      : ['ban-ip', `Banned IP ${subject}:`];
    const phrases = { done, unchanged: 'is already banned', unknown: UNKNOWN_PLAYER };
    return this.#parts.console.order(
      `${command} ${subject} ${reason.replaceAll('@', '＠')}`.trimEnd(),
      phrases,
    );
  }

  #pardon(id: BanTarget, subject: string): Promise<Reply<Meaning>> {
    const [command, done] = isPlayer(id)
      ? ['pardon', `Unbanned ${subject}`]
      : ['pardon-ip', `Unbanned IP ${subject}`];
    const phrases = { done, unchanged: "isn't banned", unknown: UNKNOWN_PLAYER };
    return this.#parts.console.order(`${command} ${subject}`, phrases);
  }
}

/** A ban that was made in the game goes back as it was, with no tag. */
function reasonFor({ id, reason, untilText }: BanOrder, subject: string): string {
  return untilText === undefined ? taggedReason(reason, id, subject) : asMessage(reason);
}

function isListedAs({ subject }: ListedBan, name: string): boolean {
  return subject.toLowerCase() === name.toLowerCase();
}

function failureOf({ meaning, text }: Reply<Meaning>, id: BanTarget, subject: string): Outcome {
  return meaning === 'unknown' && isPlayer(id) ? unknownToServer(id, subject) : refusal(text);
}
