import type { BanOrder, BanOutcome, BanTarget, Outcome } from '../adapter.ts';
import { POSTPONED, refusal } from '../orders.ts';
import { lastSaid, quote, steamId } from './syntax.ts';
import type { Run } from './webrcon.ts';

/** The name and reason in the reply are not escaped, but it ends in a quote unless a lender was banned too. */
const BANNED = /^Banned User(?: for [^:]+)?: (\d+) - ".*"(?: and also banned ownerid (\d+))?$/s;
const ALREADY_BANNED = /^User \d+ is already banned$/;
const UNBANNED = /^(?:Unbanned User: \d+|User \d+ isn't banned)$/;

export async function unban(run: Run, ids: BanTarget[]): Promise<Outcome[]> {
  return (await run(ids.map(unbanCommand))).map((frames) =>
    frames.some((text) => UNBANNED.test(text)) ? { ok: true } : refusal(lastSaid(frames)),
  );
}

/** `banid` updates nothing on an id that is banned, so that ban is lifted and made again in one go. */
export async function write(run: Run, orders: BanOrder[]): Promise<BanOutcome[]> {
  const replies = await run(orders.map(banCommand));
  const taken = orders.filter((_order, index) => replies[index]?.some((text) => ALREADY_BANNED.test(text)));
  const replaced = taken.filter(({ expectsNone }) => !expectsNone);
  const again = await run(replaced.flatMap((order) => [unbanCommand(order.id), banCommand(order)]));
  return orders.map((order, index) => {
    if (replaced.includes(order)) return outcomeOf(order, again[replaced.indexOf(order) * 2 + 1]);
    return taken.includes(order)
      ? { ...POSTPONED, unexpected: true, storedIds: [] }
      : outcomeOf(order, replies[index]);
  });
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
