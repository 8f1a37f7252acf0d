import type {
  AdminEntry,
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
import { refusal, withSingleOrders } from '../orders.ts';
import { sameId } from '../text.ts';
import { listBans } from './ban-list.ts';
import { inFrames } from './frames.ts';
import { type PlayerWatch, readPlayers } from './players.ts';
import { isSteamId, lastSaid, quote, steamId } from './syntax.ts';
import { addSkip, adminEntries, beforeRemoving, QUEUE_SKIP, removeSkip } from './users.ts';
import type { Run, WebRcon } from './webrcon.ts';

/** The name and reason in the reply are not escaped, but it ends in a quote unless a lender was banned too. */
const BANNED = /^Banned User(?: for [^:]+)?: (\d+) - ".*"(?: and also banned ownerid (\d+))?$/s;
const ALREADY_BANNED = /^User \d+ is already banned$/;
const UNBANNED = /^(?:Unbanned User: \d+|User \d+ isn't banned)$/;

export interface BanParts {
  rcon: WebRcon;
  watch: PlayerWatch;
  options: ConnectOptions;
  warn(warning: string): void;
}

/** What the game showed of some ids just before they were banned. */
interface Survey {
  online: Set<string>;
  asked: Set<string>;
  entries: AdminEntry[];
}

export function gameBanList(parts: BanParts): GameBanList {
  const { rcon } = parts;
  return withSingleOrders({
    batchSize: 250,
    ends: 'exact',
    adminEntries: adminEntries(rcon),
    // What a command logs goes only to whoever sent it.
    reportsChanges: () => false,
    list: (keep) => listBans(rcon, keep),
    applyBans: (orders, giveWay, beforeErasing) => applyBans(parts, orders, giveWay, beforeErasing),
    removeBans: (ids, giveWay) => inFrames(rcon, ids, (id) => id, unban, giveWay),
  });
}

async function unban(run: Run, ids: BanTarget[]): Promise<Outcome[]> {
  return (await run(ids.map(unbanCommand))).map((frames) =>
    frames.some((text) => UNBANNED.test(text)) ? { ok: true } : refusal(lastSaid(frames)),
  );
}

async function applyBans(
  parts: BanParts,
  given: BanOrder[],
  giveWay: GiveWay | undefined,
  beforeErasing: BeforeErasing | undefined,
): Promise<BanOutcome[]> {
  const { names, now = () => new Date() } = parts.options;
  const seen = (await names?.seen.namesOf(given.map(({ id }) => id).filter(isSteamId))) ?? [];
  const nameOf = new Map(seen.map(({ id, name }) => [id.value, name]));
  const orders = given.map((order) => ({
    ...order,
    name: order.name ?? nameOf.get(order.id.value),
    until: order.untilText ? new Date(order.untilText) : order.until,
  }));
  const send = async (run: Run, some: BanOrder[]): Promise<Outcome[]> => {
    const time = now();
    const ended = some.filter(({ until }) => until && until <= time);
    const running = some.filter((order) => !ended.includes(order));
    const lifted = await unban(
      run,
      ended.map(({ id }) => id),
    );
    const banned = running.length > 0 ? await ban(parts, run, running, beforeErasing) : [];
    return some.map((order) => (ended.includes(order) ? lifted : banned).shift() ?? refusal(undefined));
  };
  const outcomes = await inFrames(parts.rcon, orders, ({ id }) => id, send, giveWay);
  return outcomes.map((outcome) => ({ storedIds: [], ...outcome }));
}

async function ban(
  { watch, warn }: BanParts,
  run: Run,
  orders: BanOrder[],
  beforeErasing: BeforeErasing | undefined,
): Promise<BanOutcome[]> {
  const { online, asked, entries } = await survey(run, orders, watch);
  if (entries.length > 0) await beforeErasing?.(entries);
  // The game ignores the name given for an online player, except as the reason of their lender's row.
  const outcomes = await write(
    run,
    orders.map((order) => (online.has(order.id.value) ? { ...order, name: order.reason } : order)),
  );

  for (const [index, order] of orders.entries()) {
    const lender = outcomes[index]?.storedIds[1];
    if (!lender) continue;
    // The player joined after the survey, so the lender's row lacks the reason by which we know it.
    if (!online.has(order.id.value)) await write(run, [{ ...order, id: lender }]);
    if (!asked.has(lender.value)) warn(unaskedLender(order.id, lender));
  }

  const isHit = ({ id }: AdminEntry, { storedIds }: BanOutcome): boolean =>
    storedIds.some((stored) => sameId(stored, id));
  return outcomes.map((outcome) => {
    const erased = entries.filter((entry) => outcomes.find((first) => isHit(entry, first)) === outcome);
    return erased.length > 0 ? { ...outcome, erased } : outcome;
  });
}

/** Asks who is online, and which entries the bans would erase. */
async function survey(run: Run, orders: BanOrder[], watch: PlayerWatch): Promise<Survey> {
  const ids = orders.map(({ id }) => id).filter(isSteamId);
  const [players, ...replies] = await run(['playerlist', ...ids.map(removeSkip)]);
  const online = new Set(readPlayers(players)?.flatMap((player) => player.ids.map(({ value }) => value)));
  const lenders = ids
    .flatMap(({ value }) => (online.has(value) && watch.lenderOf(value)) || [])
    .map(steamId)
    .filter((lender) => !ids.some((id) => sameId(id, lender)));
  replies.push(...(await run(lenders.map(removeSkip))));
  const asked: GameId[] = [...ids, ...lenders];
  const entries = asked.flatMap((id, index) => {
    const level = beforeRemoving(replies[index]);
    return typeof level === 'number' ? [{ id, level }] : [];
  });
  // Asking has removed each queue skip, and the ban may yet be refused or never be sent.
  await run(entries.filter(({ level }) => level === QUEUE_SKIP).map(({ id }) => addSkip(id)));
  return { online, asked: new Set(asked.map(({ value }) => value)), entries };
}

/** `banid` updates nothing on an id that is banned, so that ban is lifted and made again in one go. */
async function write(run: Run, orders: BanOrder[]): Promise<BanOutcome[]> {
  const replies = await run(orders.map(banCommand));
  const taken = orders.filter((_order, index) => replies[index]?.some((text) => ALREADY_BANNED.test(text)));
  const again = await run(taken.flatMap((order) => [unbanCommand(order.id), banCommand(order)]));
  return orders.map((order, index) =>
    outcomeOf(order, taken.includes(order) ? again[taken.indexOf(order) * 2 + 1] : replies[index]),
  );
}

function outcomeOf({ id }: BanOrder, frames: string[] = []): BanOutcome {
  const [, banned, lender] = BANNED.exec(frames.findLast((text) => BANNED.test(text)) ?? '') ?? [];
  if (banned === id.value) return { ok: true, storedIds: lender ? [id, steamId(lender)] : [id] };
  if (frames.includes('Expiry time is in the past')) {
    const error = "By the game's clock this ban has already ended: check the time on that machine.";
    return { ok: false, error, storedIds: [] };
  }
  return { ...refusal(lastSaid(frames)), storedIds: [] };
}

const unbanCommand = ({ value }: BanTarget): string => `unban ${value}`;

/** The end goes as Unix seconds, since the game takes a small number for hours and one that it cannot read for never. */
function banCommand({ id, name = '', reason, until, untilText }: BanOrder): string {
  // The game never saves a ban with exactly this reason. One of its own that we put back stays as it was.
  const quoted = quote(reason, 'no reason');
  const notes = quoted === '"EAC"' && untilText === undefined ? '"EAC."' : quoted;
  const expiry = until ? Math.ceil(until.getTime() / 1000) : -1;
  return `banid ${id.value} ${quote(name, 'unnamed')} ${notes} ${expiry}`;
}

function unaskedLender(borrower: BanTarget, lender: BanTarget): string {
  return `With ${borrower.value} the game also banned ${lender.value}, who lent them Rust, before Gatehouse could ask whether that id was an owner or a moderator or had a queue skip. If so, give it back after the ban. /server test clears this warning.`;
}
