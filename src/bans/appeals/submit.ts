import type { MemberActor } from '../../access/actor.ts';
import { change, type View, viewBeforeChange } from '../../access/change.ts';
import { postLog } from '../../access/outbox/post.ts';
import type { App } from '../../db/app.ts';
import type { Ban } from '../../db/tables.ts';
import { DAY, later } from '../../platform/clock.ts';
import { conflict, notFound } from '../../platform/errors.ts';
import { oneLine, requireText, utcMinute } from '../../platform/text.ts';
import { ownBans } from '../queries.ts';
import { appealMessage } from './message.ts';
import { type Appeal, findAppeal } from './queries.ts';

export const APPEAL_LENGTH = 1_500;

/** The member's own bans that they may appeal now. With none, it says why. */
export async function appealableBans(app: App, actor: MemberActor, banId?: string): Promise<Ban[]> {
  return appealable(await viewBeforeChange(app, actor, 'member'), actor, banId);
}

export function submitAppeal(
  app: App,
  actor: MemberActor,
  input: { banId?: string | undefined; text: string },
): Promise<Appeal> {
  return change(app, actor, 'member', async (tx) => {
    const [ban, another] = await appealable(tx, actor, input.banId);
    if (!ban || another) throw conflict('You have more than one ban. Run /appeal again, and choose which.');
    const text = requireText('appeal', input.text, APPEAL_LENGTH);
    const row = await tx.db
      .insertInto('appeals')
      .values({ orgId: tx.org.id, banId: ban.id, discordId: actor.id, text, createdAt: tx.now })
      .returning('id')
      .executeTakeFirstOrThrow();
    const appeal = await findAppeal(tx, row.id);
    await tx.audit({
      action: 'appeal_created',
      resourceType: 'appeal',
      resourceId: row.id,
      subjects: [actor.id, ban.identifierValue],
      details: { number: ban.number },
    });
    await postLog(tx, appealMessage(appeal));
    return appeal;
  });
}

async function appealable(seen: View, actor: MemberActor, banId: string | undefined): Promise<Ban[]> {
  const bans = (await ownBans(seen.db, seen.org.id, actor.id)).filter(({ id }) => id === (banId ?? id));
  const open: Ban[] = [];
  let obstacle = notFound(
    banId
      ? 'That ban has ended, or is not yours. If you have unlinked the banned id, /link it again to appeal.'
      : 'You have no active ban to appeal. If you are banned in game, first link that id with /link.',
  );
  for (const ban of bans) {
    const why = await obstacleTo(seen, ban, actor.id);
    if (why) obstacle = conflict(why);
    else open.push(ban);
  }
  if (open.length === 0) throw obstacle;
  return open;
}

/** Only the member's own appeals count, or a stranger who claimed the id could use up its player's appeal. */
async function obstacleTo({ db, org, now }: View, ban: Ban, discordId: string): Promise<string | undefined> {
  const appeals = await db
    .selectFrom('appeals')
    .selectAll()
    .where((eb) => eb.and({ banId: ban.id, discordId }))
    .orderBy('createdAt', 'desc')
    .execute();
  if (appeals.some(({ status }) => status === 'pending')) {
    return `Your appeal of ban #${ban.number} is already waiting for staff to decide.`;
  }
  const rejected = appeals.find(({ status }) => status === 'rejected');
  const from = rejected?.decidedAt && later(rejected.decidedAt, org.appealWaitDays * DAY);
  // No DM reaches someone who is out of the guild, so this may be the first that they hear of it.
  return from && from > now
    ? `Your last appeal was rejected: "${oneLine(rejected.decisionReason ?? '')}". You can appeal again from ${utcMinute(from)}.`
    : undefined;
}
