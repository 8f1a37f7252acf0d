import { sql } from 'kysely';
import type { App } from '../db/app.ts';
import { later, MINUTE } from '../platform/clock.ts';
import { Refusal } from '../platform/errors.ts';
import { lines, roleMention, userMention } from '../platform/markdown.ts';
import { type Actor, system } from './actor.ts';
import { levelOfCaller } from './authority.ts';
import { type Change, change } from './change.ts';
import { atLeast, type Level } from './levels.ts';
import { postAlert, postUrgentDm } from './outbox/post.ts';

/** How many in a minute. */
export const BRAKE_LIMIT = 20;

/** Says how many bans, unbans or grants are about to be made, and refuses if that would pass the limit. */
export type Brake = (count: number) => Promise<void>;

/** The audit rows of whatever keeps someone out, lets them back in, or gives them in-game admin rights. */
const COUNTED = sql<boolean>`(
  action in ('ban_created', 'feed_exemption_added', 'feed_exemption_removed')
  or action in ('kick_issued', 'warning_issued', 'ban_marked_mistake', 'ban_unmarked_mistake')
  or (action = 'ban_deleted' and details->'replaced' is null)
  or (action = 'ban_updated' and jsonb_exists_any(details, array['expiresAt', 'takenOff']))
  or (action in ('member_added', 'member_updated') and jsonb_exists(details, 'grants')))`;

/**
 * `change`, with a brake on anyone below manager, so that a stolen account does little harm. A key goes by its
 * maker's level, and shares their count.
 */
export async function changeBraked<Result>(
  app: App,
  actor: Actor,
  needed: Level,
  work: (tx: Change, brake: Brake) => Promise<Result>,
): Promise<Result> {
  try {
    return await change(app, actor, needed, (tx) => work(tx, (count) => brake(tx, count)));
  } catch (error) {
    if (error instanceof Refusal && error.code === 'rate_limited' && actor.id)
      await tellManagers(app, actor.orgId, actor.id);
    throw error;
  }
}

async function brake(tx: Change, count: number): Promise<void> {
  if (!tx.actor.id || atLeast(await levelOfCaller(tx), 'manager')) return;
  if ((await doneThisMinute(tx, tx.actor.id)) + count <= BRAKE_LIMIT) return;
  throw new Refusal(
    'rate_limited',
    `That would pass ${BRAKE_LIMIT} bans or unbans in a minute, so it was stopped and the managers were told. Kicks, warnings, changing a ban's length, marking a mistake, exempting from feeds and giving admin rights count too. Do up to ${BRAKE_LIMIT} a minute, or ask a manager.`,
  );
}

async function doneThisMinute({ db, org, now }: Change, actorId: string): Promise<number> {
  const { count } = await db
    .selectFrom('audit')
    .select(sql<number>`count(*)::int`.as('count'))
    .where((eb) => eb.and({ orgId: org.id, actorId }))
    .where('createdAt', '>', later(now, -MINUTE))
    .where(COUNTED)
    .executeTakeFirstOrThrow();
  return count;
}

function tellManagers(app: App, orgId: string, stoppedId: string): Promise<void> {
  return change(app, system(orgId), 'manager', async (tx) => {
    const { db, org, now } = tx;
    const told = await db
      .selectFrom('audit')
      .select('id')
      .where((eb) => eb.and({ orgId, resourceId: stoppedId, action: 'brake_applied' }))
      .where('createdAt', '>', later(now, -MINUTE))
      .executeTakeFirst();
    if (told) return;
    await tx.audit({
      action: 'brake_applied',
      resourceType: 'staff',
      resourceId: stoppedId,
      subjects: [stoppedId],
    });

    const managers = await db
      .selectFrom('staff')
      .selectAll()
      .where((eb) => eb.and({ orgId, level: 'manager' }))
      .limit(20)
      .execute();
    const idsOf = (kind: string): string[] =>
      managers.filter((row) => row.kind === kind).map((row) => row.subjectId);
    const ping = {
      users: [...new Set([org.ownerId, ...idsOf('user')])],
      roles: idsOf('role').filter((id) => id !== org.guildId),
    };
    const text = `🛑 ${userMention(stoppedId)} was stopped from passing ${BRAKE_LIMIT} bans or unbans in a minute. \`/audit\` shows what they did, and \`/staff remove\` takes their level away.`;
    const mentions = [...ping.users.map(userMention), ...ping.roles.map(roleMention)].join(' ');
    if (!(await postAlert(tx, { text: lines(text, mentions), ping })))
      await postUrgentDm(tx, org.ownerId, { text });
  });
}
