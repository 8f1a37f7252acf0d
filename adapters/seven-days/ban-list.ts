import type { BanTarget, GameBan, GiveWay, Outcome } from '../adapter.ts';
import { POSTPONED } from '../orders.ts';
import { isGameError, type Taker } from './console.ts';
import type { Session } from './session.ts';
import { commandsUntil, fromUserId, toUserId, UNKNOWN_ID } from './syntax.ts';

const HEADING = 'Ban list entries:';
const LIST_LINE = /^Ban list entries:|^ +.{0,60}? - [A-Za-z]+_\S| removed from ban list\.$/;
/** A name can hold `) - ` too. Splitting at the first keeps the whole reason, and above all its end. */
const ROW = /^ +(.{0,60}?) - ([A-Za-z]+_\S+)(?: \((.*?)\))?(?: - (.*)| -)?$/s;

export async function listBans(
  session: Session,
  keep = (_row: Pick<GameBan, 'id' | 'reason'>): boolean => true,
): Promise<GameBan[]> {
  const bans: GameBan[] = [];
  const take = eachRow((row) => {
    const id = fromUserId(row[2] ?? '');
    const reason = row[4] ?? '';
    if (!id || !keep({ id, reason })) return;
    const [, untilText = '', , name] = row;
    const { until, slackMs } = session.clock.listedEnd(untilText, session.clock.now());
    const ban: GameBan = { id, reason, until, slackMs, untilText };
    if (name && name !== '-unknown-') ban.name = name;
    bans.push(ban);
  });
  requireWhole(session, await session.sendAndLook(['ban list'], LIST_LINE, take));
  return bans;
}

const removeCommand = (userId: string): string => `ban remove ${userId}`;

/** `ban remove` always claims success, so this returns the ids that the list, read back, still holds. */
export async function unban(
  session: Session,
  userIds: string[],
  giveWay?: GiveWay,
  sent: string[] = [],
): Promise<Set<string>> {
  const kept = new Set<string>();
  if (userIds.length === 0) return kept;
  const removed = new Set(userIds);
  function* commands(): Generator<string> {
    yield* commandsUntil(giveWay, removed, removeCommand, sent);
    yield 'ban list';
  }
  const take = eachRow(([, , userId = '']) => {
    if (removed.has(userId)) kept.add(userId);
  });
  requireWhole(session, await session.send(commands(), LIST_LINE, take));
  return kept;
}

export async function sendRemovals(session: Session, ids: BanTarget[]): Promise<void> {
  await session.send(ids.flatMap((id) => toUserId(id) ?? []).map(removeCommand), LIST_LINE);
}

export function unbanOutcome(stillListed: boolean): Outcome {
  if (!stillListed) return { ok: true };
  return { ok: false, error: 'The server still lists the ban: check that it can write serveradmin.xml.' };
}

export async function removeBans(session: Session, ids: BanTarget[], giveWay?: GiveWay): Promise<Outcome[]> {
  const userIds = ids.map(toUserId);
  const sent: string[] = [];
  const known = userIds.filter((userId) => userId !== undefined);
  const kept = await unban(session, known, giveWay, sent);
  return userIds.map((userId) => {
    if (userId === undefined) return UNKNOWN_ID;
    return sent.includes(userId) ? unbanOutcome(kept.has(userId)) : POSTPONED;
  });
}

/** Takes the rows under the heading as they arrive, as there may be 100,000 on each of many servers. */
function eachRow(read: (row: RegExpExecArray) => void): Taker {
  let begun = false;
  return (line) => {
    const row = begun ? ROW.exec(line) : null;
    if (row) read(row);
    begun ||= line.startsWith(HEADING);
    return row !== null;
  };
}

function requireWhole(session: Session, lines: string[]): void {
  const heading = lines.findIndex((line) => line.startsWith(HEADING));
  // An error after the heading means that the game gave up part of the way through.
  if (heading < 0 || lines.findLastIndex(isGameError) > heading) throw session.unreadable();
}
