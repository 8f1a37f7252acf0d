import { isIPv4 } from 'node:net';
import type {
  BanOrder,
  BanOutcome,
  BanTarget,
  GameBan,
  GameBanList,
  GiveWay,
  Outcome,
} from '../../adapter.ts';
import { POSTPONED, refusal, withSingleOrders } from '../../orders.ts';
import { oneLine } from '../../text.ts';
import { BANS_A_BATCH, PER_REQUEST } from '../batches.ts';
import { offlineId, playerId, UUID } from '../ids.ts';
import { skipped } from './outcomes.ts';
import type { Rpc } from './rpc.ts';
import { type Ban, Bans, Players } from './shapes.ts';

/** The game hangs up on a frame of 65,536 bytes. */
const MOST_BYTES = 65_000;
/** JSON writes a UTF-16 unit in six bytes at most, so an entry with a reason this long fits a frame. */
const LONGEST_RESTORED_REASON = 10_000;
const LAST_DATE = new Date('9999-01-01T00:00:00Z');

type Method = 'bans' | 'ip_bans';
/** An entry to add, or with no `entry`, an id to remove. */
type Change = { id: BanTarget; entry?: Ban };

/** The player bans and address bans of the management protocol, as one list. */
export class ManagedBans {
  readonly #rpc: Rpc;
  readonly #now: () => Date;
  /** The ids and addresses of the request in flight, whose notifications are only its echo. */
  readonly changing = new Set<string>();

  constructor(rpc: Rpc, now: () => Date) {
    this.#rpc = rpc;
    this.#now = now;
  }

  asList(): GameBanList {
    return withSingleOrders({
      batchSize: BANS_A_BATCH,
      ends: 'exact',
      reportsChanges: () => true,
      list: (keep) => this.#list(keep),
      applyBans: (orders, giveWay) => this.#apply(orders, giveWay),
      removeBans: (ids, giveWay) =>
        this.#send(
          ids.map((id) => ({ id })),
          giveWay,
        ),
    });
  }

  /** Expired rows are given too: the game keeps one until it has turned its player away once more. */
  async #list(keep: (row: GameBan) => boolean = () => true): Promise<GameBan[]> {
    const bans = [...(await this.#rpc.read('bans', Bans)), ...(await this.#rpc.read('ip_bans', Bans))];
    return bans.flatMap((ban) => toRow(ban) ?? []).filter((row) => keep(row));
  }

  async #apply(orders: BanOrder[], giveWay?: GiveWay): Promise<BanOutcome[]> {
    const changes = orders.map((order): Change => {
      const ended = order.until && order.until <= this.#now();
      return ended ? { id: order.id } : { id: order.id, entry: toEntry(order) };
    });
    // The game does not say whom an address ban kicks. For a single address, the player list shows it.
    const single = orders.filter(({ id }) => id.type === 'ip').length === 1;
    const before = single ? await this.#online() : [];
    const outcomes = await this.#send(changes, giveWay);
    const after = before.length > 0 ? await this.#online() : [];
    const caught = before
      .filter((uuid) => !after.includes(uuid) && !orders.some(({ id }) => id.value === uuid))
      .map(playerId);
    return outcomes.map((outcome, index) => {
      const change = changes[index];
      if (!outcome.ok || !change?.entry) return { ...outcome, storedIds: [] };
      return { ok: true, storedIds: [change.id], ...(change.id.type === 'ip' && { caught }) };
    });
  }

  async #online(): Promise<string[]> {
    return (await this.#rpc.read('players', Players)).flatMap(({ id }) => id ?? []);
  }

  async #send(changes: Change[], giveWay?: GiveWay): Promise<Outcome[]> {
    const outcomes = new Map<Change, Outcome>();
    for (const method of ['bans', 'ip_bans'] as const) {
      for (const adds of [true, false]) {
        const waiting = changes.filter(({ id, entry }) => methodOf(id) === method && !!entry === adds);
        while (waiting.length > 0 && !(outcomes.size > 0 && giveWay?.())) {
          const some = waiting.splice(0, countThatFits(waiting));
          const outcomeOf = await this.#request(`${method}/${adds ? 'add' : 'remove'}`, some);
          for (const change of some) outcomes.set(change, outcomeOf(change));
        }
      }
    }
    return changes.map((change) => outcomes.get(change) ?? POSTPONED);
  }

  /** The answer is the whole list, and only that shows which of the changes were made. */
  async #request(method: string, changes: Change[]): Promise<(change: Change) => Outcome> {
    const values = new Set(changes.map(({ id }) => id.value));
    const items = changes.map(({ id, entry }) => entry ?? (id.type === 'ip' ? id.value : { id: id.value }));
    for (const value of values) this.changing.add(value);
    let answer = await this.#rpc.attempt(method, Bans, items);
    const byName = method === 'bans/remove' && 'result' in answer ? offlineNames(answer.result, values) : [];
    if (byName.length > 0) answer = await this.#rpc.attempt(method, Bans, byName);
    for (const value of values) this.changing.delete(value);
    if ('fault' in answer) return () => refusal(answer.fault);
    const held = new Map(
      answer.result.filter((ban) => values.has(subjectOf(ban))).map((ban) => [subjectOf(ban), ban]),
    );
    return ({ id, entry }) =>
      isSameBan(held.get(id.value), entry)
        ? { ok: true }
        : skipped(id, entry ? undefined : 'banned-players.json');
  }
}

function countThatFits(changes: Change[]): number {
  let bytes = 0;
  const some = changes.slice(0, PER_REQUEST);
  const over = some.findIndex(({ id, entry }) => {
    bytes += Buffer.byteLength(JSON.stringify(entry ?? id)) + 1;
    return bytes > MOST_BYTES;
  });
  return over < 0 ? some.length : Math.max(1, over);
}

const methodOf = ({ type }: BanTarget): Method => (type === 'ip' ? 'ip_bans' : 'bans');

/** The UUID or the address that a ban is on. */
export function subjectOf({ player, ip }: Ban): string {
  return ip ?? player?.id?.toLowerCase() ?? '';
}

/**
 * The names of these offline-mode players who are still banned. The game cannot find one by UUID after a month away,
 * but Paper makes it from the name. A name that another row has, in any case, is left out: it could lift that one.
 */
function offlineNames(held: Ban[], uuids: ReadonlySet<string>): { name: string }[] {
  return held.flatMap((ban) => {
    const name = ban.player?.name;
    if (!name || !uuids.has(subjectOf(ban)) || offlineId(name).value !== subjectOf(ban)) return [];
    const shared = held.some(
      (other) => other !== ban && other.player?.name?.toLowerCase() === name.toLowerCase(),
    );
    return shared ? [] : { name };
  });
}

function isSameBan(held: Ban | undefined, sent: Ban | undefined): boolean {
  if (!held || !sent) return held === sent;
  const endOf = ({ expires }: Ban): number => (expires ? Date.parse(expires) : 0);
  return (!sent.reason || held.reason === sent.reason) && Math.abs(endOf(held) - endOf(sent)) < 1000;
}

function toEntry({ id, reason, until, untilText }: BanOrder): Ban & { source: string } {
  // The game's file keeps whole seconds, and reads a year of five digits as permanent.
  const end = until && until < LAST_DATE ? new Date(Math.ceil(until.getTime() / 1000) * 1000) : undefined;
  return {
    ...(id.type === 'ip' ? { ip: id.value } : { player: { id: id.value } }),
    // A ban that was made in the game goes back with its lines and colours.
    reason:
      (untilText === undefined ? literal(reason) : reason.slice(0, LONGEST_RESTORED_REASON)) || undefined,
    source: 'Gatehouse',
    expires: untilText || end?.toISOString().replace('.000', ''),
  };
}

/** The protocol expands no selectors, but the player's client would still read `§` as a colour code. */
export function literal(text: string): string {
  return oneLine(text).replace(/[§\p{Cs}]/gu, '?');
}

function toRow(ban: Ban): GameBan | undefined {
  const value = subjectOf(ban);
  if (!(ban.ip ? isIPv4(value) : UUID.test(value))) return undefined;
  const until = ban.expires ? new Date(ban.expires) : null;
  return {
    id: ban.ip ? { type: 'ip', value } : playerId(value),
    name: ban.player?.name || undefined,
    reason: ban.reason ?? '',
    until: until && Number.isNaN(until.getTime()) ? undefined : until,
    slackMs: 0,
    untilText: ban.expires ?? '',
  };
}
