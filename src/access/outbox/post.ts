import { json } from '../../db/sql.ts';
import { bold, userMention } from '../../platform/markdown.ts';
import type { Actor } from '../actor.ts';
import type { Change } from '../change.ts';
import type { Delivery, Message, Priority } from './message.ts';

// A lane is a queue within an org. Its rows are sent one at a time, oldest first.
export const ALERT_LANE = 'alerts';

/** Tells the log channel. False when the org has none. */
export function postLog(change: Change, message: Message): Promise<boolean> {
  return postToChannel(change, 'log', 'log', message);
}

/** As `postLog`, but it does not wait behind routine messages. */
export function postAlert(change: Change, message: Message): Promise<boolean> {
  return postToChannel(change, 'log', ALERT_LANE, message);
}

export function postToLinkChannel(change: Change, message: Message): Promise<boolean> {
  return postToChannel(change, 'link', 'link', message);
}

/** One about a ban goes before others, and how it went is noted on that ban. */
export function postDm(change: Change, userId: string, message: Message, banId?: string): Promise<void> {
  return enqueue(change, userLane(userId), {
    kind: 'dm',
    userId,
    message,
    banId,
    priority: banId ? 'high' : 'normal',
  });
}

/** How it went is noted on the warning. */
export function postWarningDm(
  change: Change,
  userId: string,
  message: Message,
  warningId: string,
): Promise<void> {
  return enqueue(change, userLane(userId), { kind: 'dm', userId, message, warningId, priority: 'high' });
}

/** A DM that warns of trouble, and so does not wait behind a bulk ban's. */
export function postUrgentDm(change: Change, userId: string, message: Message): Promise<void> {
  return enqueue(change, userLane(userId), { kind: 'dm', userId, message, priority: 'urgent' });
}

/** A DM that can wait for all others. */
export function postReminder(change: Change, userId: string, message: Message): Promise<void> {
  return enqueue(change, userLane(userId), { kind: 'dm', userId, message, priority: 'low' });
}

/** Waits some minutes at most for the user's DMs, which cannot reach them once they are out of the guild. */
export function syncGuildBan(change: Change, userId: string, priority?: Priority): Promise<void> {
  return enqueue(change, userLane(userId), { kind: 'guild_ban', userId, priority });
}

/** In a lane of its own, so that it neither waits for the user's DMs nor holds them up. */
export function syncRole(change: Change, userId: string, roleId: string, priority: Priority): Promise<void> {
  return enqueue(change, `role:${userId}`, { kind: 'role', userId, roleId, priority });
}

export const userLane = (userId: string): string => `user:${userId}`;

/** Who did it, for a message. */
export function actorName(actor: Actor): string {
  if (actor.source === 'system') return 'Gatehouse';
  return actor.source === 'rest' ? `the API key ${bold(actor.key.name)}` : userMention(actor.id);
}

async function postToChannel(
  change: Change,
  channel: 'log' | 'link',
  lane: string,
  message: Message,
): Promise<boolean> {
  if (!(channel === 'log' ? change.org.logChannelId : change.org.linkChannelId)) return false;
  const priority = lane === ALERT_LANE ? 'urgent' : 'normal';
  await enqueue(change, lane, { kind: 'channel', channel, message, priority });
  return true;
}

async function enqueue({ db, org, now, signal }: Change, lane: string, delivery: Delivery): Promise<void> {
  await db
    .insertInto('outbox')
    .values({ orgId: org.id, lane, delivery: json(delivery), nextTryAt: now, createdAt: now })
    .execute();
  signal('outbox');
}
