import { json } from '../../db/sql.ts';
import { bold, userMention } from '../../platform/markdown.ts';
import type { Actor } from '../actor.ts';
import type { Change } from '../change.ts';
import type { Delivery, Message } from './message.ts';

/** Tells the log channel. False when the org has none. */
export function postLog(change: Change, message: Message): Promise<boolean> {
  return postToChannel(change, 'log', 'log', message);
}

/** As `postLog`, but it does not wait behind routine messages. */
export function postAlert(change: Change, message: Message): Promise<boolean> {
  return postToChannel(change, 'log', 'alerts', message);
}

export function postToLinkChannel(change: Change, message: Message): Promise<boolean> {
  return postToChannel(change, 'link', 'link', message);
}

export function postDm(change: Change, userId: string, message: Message, banId?: string): Promise<void> {
  return enqueue(change, userLane(userId), { kind: 'dm', userId, message, banId });
}

/** Follows the user's DMs, which can no longer reach them once they are out of the guild. */
export function syncGuildBan(change: Change, userId: string): Promise<void> {
  return enqueue(change, userLane(userId), { kind: 'guild_ban', userId });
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
  await enqueue(change, lane, { kind: 'channel', channel, message });
  return true;
}

async function enqueue({ db, org, now, signal }: Change, lane: string, delivery: Delivery): Promise<void> {
  await db
    .insertInto('outbox')
    .values({ orgId: org.id, lane, delivery: json(delivery), nextTryAt: now, createdAt: now })
    .execute();
  signal('outbox');
}
