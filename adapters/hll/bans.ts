import { crc32 } from 'node:zlib';
import type { BanOrder, BanOutcome, BanTarget, GameBan, GameBanList, GiveWay, Outcome } from '../adapter.ts';
import { POSTPONED, refusal, withSingleOrders } from '../orders.ts';
import { oneLine } from '../text.ts';
import { BanLists, HOUR_MS, type Kind, MOST_HOURS, OUR_ADMIN_NAME, type Row } from './ban-lists.ts';
import { playerId, UNKNOWN_ID } from './ids.ts';
import { outcomeOf, type Rcon, type Reply, type Request, STATUS } from './rcon.ts';

/** How many orders are sent together, which a new ban must wait for. */
const STEP = 10;
const KINDS: readonly Kind[] = ['Temporary', 'Permanent'];
const OTHER_KIND = { Temporary: 'Permanent', Permanent: 'Temporary' } as const;

/** An order as the game takes it. */
interface Ban {
  order: BanOrder;
  id: string;
  kind: Kind;
  request: Request;
}

const removal = (kind: Kind, PlayerId: string): Request => [`Remove${kind}Ban`, { PlayerId }];
/** The game refuses to remove an id from a list that it is not on. */
const isOff = (reply: Reply | undefined): boolean =>
  reply?.status === STATUS.ok || reply?.status === STATUS.badRequest;
/** Small enough to keep for every row of a long list. A clash costs one needless removal. */
const checksum = (kind: Kind, id: string): number => crc32(kind + id) >>> 2;

/** The game has a list of temporary bans and one of permanent bans, and an id can be on both. This shows them as one. */
export function banList(rcon: Rcon, now: () => Date): GameBanList {
  const lists = new BanLists(rcon, now);
  /** The `checksum` of each row that was last read, or was written since. */
  let known: Set<number> | undefined;
  /** Whether a second ban of one kind takes the place of the first. Nobody has confirmed it, so we look once. */
  let replaces = false;

  const read = async (matters: (row: Row) => boolean): Promise<Row[]> => {
    const rows = await lists.read(matters);
    known = new Set(rows.map(({ kind, id }) => checksum(kind, id.value)));
    return rows;
  };

  const sendRemovals = (ids: readonly BanTarget[]): Promise<Reply[]> =>
    rcon.runAll(
      ids.flatMap((id) => playerId(id) ?? []).flatMap((id) => KINDS.map((kind) => removal(kind, id))),
    );

  const removeBans = async (ids: readonly BanTarget[]): Promise<Outcome[]> => {
    if (ids.length === 0) return [];
    const complaint = (await sendRemovals(ids)).find((reply) => !isOff(reply))?.message;
    const values = new Set(ids.map(playerId));
    const left = new Set((await read(({ id }) => values.has(id.value))).map(({ id }) => id.value));
    return ids.map((id) => (left.has(playerId(id) ?? '') ? refusal(complaint) : { ok: true }));
  };

  /** Bans, and makes sure that no earlier row of the same kind is left beside the new one, or in its place. */
  const write = async (bans: Ban[]): Promise<Reply[]> => {
    const repeated = replaces ? [] : bans.filter(({ kind, id }) => known?.has(checksum(kind, id)));
    const replies = await rcon.runAll(bans.map(({ request }) => request));
    if (repeated.length === 0) return replies;
    const rows = await lists.read(() => false);
    const rowsOf = (ban: Ban): Row[] =>
      rows.filter(({ kind, id }) => kind === ban.kind && id.value === ban.id);
    const isAlone = (ban: Ban): boolean =>
      rowsOf(ban).length === 1 && rowsOf(ban)[0]?.reason === oneLine(ban.order.reason);
    replaces = repeated.every(isAlone);
    // Where the game refused the ban the old row stays, since it could refuse again once that had gone.
    for (const ban of repeated.filter(
      (each) => !isAlone(each) && outcomeOf(replies[bans.indexOf(each)]).ok,
    )) {
      await rcon.runAll(rowsOf(ban).map(() => removal(ban.kind, ban.id)));
      replies.splice(bans.indexOf(ban), 1, ...(await rcon.runAll([ban.request])));
    }
    return replies;
  };

  const applyBans = async (orders: BanOrder[]): Promise<BanOutcome[]> => {
    const outcomes = new Map<BanOrder, BanOutcome>();
    const from = now();
    const over = orders.filter(({ until }) => until && until <= from);
    const bans = orders.flatMap((order) => (over.includes(order) ? [] : (toBan(order, from) ?? [])));
    const replies = await write(bans);
    for (const [index, { order, kind, id }] of bans.entries()) {
      const outcome = outcomeOf(replies[index]);
      outcomes.set(order, { ...outcome, storedIds: outcome.ok ? [order.id] : [] });
      if (outcome.ok) known?.add(checksum(kind, id));
    }

    // The old ban goes only once the new one is there. A backlog would take twice as long if each made sure of that.
    const replacing = bans.filter(
      ({ order, kind, id }) =>
        outcomes.get(order)?.ok &&
        (orders.length === 1 || (known?.has(checksum(OTHER_KIND[kind], id)) ?? true)),
    );
    const removed = await rcon.runAll(replacing.map(({ kind, id }) => removal(OTHER_KIND[kind], id)));
    for (const [index, { order }] of replacing.entries())
      if (!isOff(removed[index]))
        outcomes.set(order, { ...outcomeOf(removed[index]), storedIds: [order.id] });

    const lifted = await removeBans(over.map(({ id }) => id));
    for (const [index, order] of over.entries())
      outcomes.set(order, { ...(lifted[index] ?? refusal(undefined)), storedIds: [] });
    return orders.map((order) => outcomes.get(order) ?? { ok: false, error: UNKNOWN_ID, storedIds: [] });
  };

  return withSingleOrders({
    batchSize: 50,
    ends: 'hours',
    // A ban on a player who is offline leaves no line in the log.
    reportsChanges: () => false,
    list: async (keep = () => true) =>
      oneForEachId(await read(({ writtenByUs }) => !writtenByUs)).filter(keep),
    learnZone: () => lists.learnZone(),
    applyBans: (orders, giveWay) => inSteps(orders, giveWay, applyBans, { ...POSTPONED, storedIds: [] }),
    removeBans: (ids, giveWay) => inSteps(ids, giveWay, removeBans, POSTPONED),
    sendRemovals: async (ids) => void (await sendRemovals(ids)),
  });
}

/** Sends a step at a time, and postpones the rest once it is time to give way. */
async function inSteps<Item, Result>(
  items: Item[],
  giveWay: GiveWay | undefined,
  send: (step: Item[]) => Promise<Result[]>,
  postponed: Result,
): Promise<Result[]> {
  const results: Result[] = [];
  for (let at = 0; at < items.length && !(at > 0 && giveWay?.()); at += STEP)
    results.push(...(await send(items.slice(at, at + STEP))));
  return items.map((_item, index) => results[index] ?? postponed);
}

/** The game takes whole hours, so the length is rounded up. Gatehouse lifts the ban on time. */
function toBan(order: BanOrder, now: Date): Ban | undefined {
  const id = playerId(order.id);
  if (!id) return undefined;
  const hours = order.until
    ? Math.ceil((order.until.getTime() - now.getTime()) / HOUR_MS)
    : Number.POSITIVE_INFINITY;
  const terms = { PlayerId: id, Reason: oneLine(order.reason), AdminName: OUR_ADMIN_NAME };
  return hours > MOST_HOURS
    ? { order, id, kind: 'Permanent', request: ['PermanentBanPlayer', terms] }
    : { order, id, kind: 'Temporary', request: ['TemporaryBanPlayer', { ...terms, Duration: hours }] };
}

/** An admin's row is shown before ours, since our unban clears both lists and theirs must be known by then. */
function oneForEachId(rows: readonly Row[]): GameBan[] {
  const shown = new Map<string, Row>();
  for (const row of rows) {
    const other = shown.get(row.id.value);
    // Temporary rows come first, so this one is the longer.
    const hidesOurs = other && !other.writtenByUs && row.writtenByUs;
    shown.set(row.id.value, hidesOurs ? { ...other, hidesOurs } : row);
  }
  return [...shown.values()];
}
