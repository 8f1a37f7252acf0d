import type { BanOrder, BanOutcome, GameBanList, GiveWay, Outcome } from '../adapter.ts';
import { POSTPONED, refusal, withSingleOrders } from '../orders.ts';
import { oneLine } from '../text.ts';
import { adminEntries } from './admin-entries.ts';
import { type BanLength, checkEnd, isOver, lengthOf, lengthWords } from './ban-length.ts';
import { listBans, removeBans, sendRemovals, unban, unbanOutcome } from './ban-list.ts';
import { parseWallTime } from './clock.ts';
import { clearTheWay, IMPOSTOR } from './impostors.ts';
import { holderOf, impostorsOf } from './players.ts';
import type { Session } from './session.ts';
import { BATCH_SIZE, commandsUntil, fromUserIds, NOBODY, quote, toUserId, UNKNOWN_ID } from './syntax.ts';

const BANNED = /^([A-Za-z]+_\S+) banned until (.+?)(?:, reason: .*|\.)$/s;
const OWNER_BANNED = /^Steam Family Sharing license owner (\S+) banned until /;
const ADD_LINE = /^(?:Steam Family Sharing license owner )?\S+ banned until |^".*" is not a valid /;
/** A ban is sent again if the game stored it under another id or missed its minute, and that minute can roll over. */
const MOST_ROUNDS = 3;

/** One order on its way through the rounds. */
interface Job {
  order: BanOrder;
  userId: string;
  length: BanLength;
  stored: Set<string>;
  /** The ids that the game banned in its place. */
  strays: string[];
  outcome: Outcome;
  /** Whether it needs another round. */
  open: boolean;
}

interface AddReply {
  line: string;
  untilText: string;
  /** The id that was banned, then the owner of a borrowed game. Empty after a refusal. */
  userIds: string[];
}

export function gameBanList(session: Session): GameBanList {
  return withSingleOrders({
    ends: 'exact',
    batchSize: BATCH_SIZE,
    adminEntries: adminEntries(session),
    reportsChanges: () => session.logsCommands,
    list: (keep) => session.inTurn(() => listBans(session, keep)),
    learnZone: () => session.inTurn(() => learnZone(session)),
    applyBans: (orders, giveWay) => session.inTurn(() => applyBans(session, orders, giveWay)),
    removeBans: (ids, giveWay) => session.inTurn(() => removeBans(session, ids, giveWay)),
    sendRemovals: (ids) => session.inTurn(() => sendRemovals(session, ids)),
  });
}

/** A ban of no length bans nobody, and its reply shows the server's clock. */
async function learnZone(session: Session): Promise<void> {
  const userId = toUserId(NOBODY);
  const sentAt = session.clock.now();
  const commands = [`ban add ${userId} 0 minutes "Clock check"`, `ban remove ${userId}`];
  const [reply] = parseAddReplies(await session.send(commands, ADD_LINE));
  const wallTime = parseWallTime(reply?.untilText ?? '', sentAt);
  if (wallTime !== undefined) session.clock.learn(wallTime, sentAt);
}

async function applyBans(session: Session, orders: BanOrder[], giveWay?: GiveWay): Promise<BanOutcome[]> {
  const jobs = orders.map((order): Job => {
    const userId = toUserId(order.id) ?? '';
    const length = lengthOf(order, session.clock);
    return { order, userId, length, stored: new Set(), strays: [], outcome: UNKNOWN_ID, open: userId !== '' };
  });
  const ordered = new Set(jobs.filter((job) => !isOver(job.length)).map((job) => job.userId));
  for (let round = 0; round < MOST_ROUNDS; round++) {
    await removeEnded(
      session,
      jobs.filter((job) => job.open && isOver(job.length)),
    );
    const strays = await addRound(
      session,
      jobs.filter((job) => job.open),
      round === 0 ? giveWay : undefined,
    );
    for (const job of jobs) if (job.outcome.postponed) ordered.delete(job.userId);
    await unban(
      session,
      strays.filter((userId) => !ordered.has(userId)),
    );
  }
  return jobs.map(({ outcome, stored, strays }) => ({
    ...outcome,
    storedIds: fromUserIds(stored),
    ...(strays.length > 0 && { strayIds: fromUserIds(strays) }),
  }));
}

/** A length of zero would report success and leave any earlier ban in place. */
async function removeEnded(session: Session, jobs: Job[]): Promise<void> {
  const kept = await unban(
    session,
    jobs.flatMap((job) => [job.userId, ...job.stored]),
  );
  for (const job of jobs) {
    job.outcome = unbanOutcome([job.userId, ...job.stored].some((userId) => kept.has(userId)));
    job.stored = new Set([...job.stored].filter((userId) => kept.has(userId)));
    job.open = false;
  }
}

/** Sends each job once. Returns the ids that were banned in error. */
async function addRound(session: Session, jobs: Job[], giveWay: GiveWay | undefined): Promise<string[]> {
  if (jobs.length === 0) return [];
  const players = await clearTheWay(
    session,
    jobs.map((job) => job.userId),
    jobs.filter((job) => job.stored.size > 0).map((job) => job.userId),
  );
  for (const job of jobs) {
    job.open = impostorsOf(job.userId, players).length === 0;
    if (!job.open && job.stored.size === 0) job.outcome = IMPOSTOR;
  }
  const ready = jobs.filter((job) => job.open);
  if (ready.length === 0) return [];

  const sent: Job[] = [];
  const sentAt: number[] = [];
  const timedCommand = (job: Job): string => {
    sentAt.push(session.clock.now());
    return addCommand(job);
  };
  const commands = commandsUntil(giveWay, ready, timedCommand, sent);
  const replies = parseAddReplies(await session.sendAndLook(commands, ADD_LINE));
  for (const job of ready.slice(sent.length)) Object.assign(job, { outcome: POSTPONED, open: false });
  // Replies are matched to commands by their order, so with one missing none can be trusted.
  if (replies.length !== sent.length) throw session.unreadable();
  const seen = [...players, ...((await session.players()) ?? [])];
  return sent.flatMap((job, index) => {
    const { line, untilText, userIds } = replies[index] ?? { line: '', untilText: '', userIds: [] };
    const [banned] = userIds;
    if (banned === undefined) {
      job.outcome = refusal(line);
      job.open = false;
      return [];
    }
    // Someone who joined after we looked may be the player or an impostor. Either way the ban has kicked
    // them, so the next round stores it under the given id.
    if (banned !== job.userId && !holderOf(job.userId, seen)?.userIds.includes(banned)) {
      if (job.stored.size === 0) job.outcome = IMPOSTOR;
      job.strays.push(...userIds);
      return userIds;
    }
    const corrected = checkEnd(job.length, untilText, sentAt[index] ?? 0, session.clock);
    job.open = corrected !== undefined || (banned !== job.userId && job.stored.size === 0);
    job.length = corrected ?? job.length;
    job.outcome = { ok: true };
    for (const userId of userIds) job.stored.add(userId);
    return [];
  });
}

function addCommand({ userId, length, order }: Job): string {
  const words = ['ban add', userId, lengthWords(length)];
  // The game may drop an empty argument, and would then take the name for the reason.
  if (order.reason !== '') words.push(quote(order.reason));
  // In the ban list, `) - ` is what ends the name.
  if (order.reason !== '' && order.name) words.push(quote(oneLine(order.name).replaceAll(') -', ')-')));
  return words.join(' ');
}

function parseAddReplies(lines: string[]): AddReply[] {
  const replies: AddReply[] = [];
  for (const line of lines) {
    const owner = OWNER_BANNED.exec(line)?.[1];
    const [, userId, untilText = ''] = BANNED.exec(line) ?? [];
    if (owner) replies.at(-1)?.userIds.push(owner);
    else replies.push({ line, untilText, userIds: userId ? [userId] : [] });
  }
  return replies;
}
