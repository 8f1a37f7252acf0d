import type { MemberActor } from '../../access/actor.ts';
import { type Change, change, type View, viewBeforeChange } from '../../access/change.ts';
import { postLog } from '../../access/outbox/post.ts';
import type { App } from '../../db/app.ts';
import type { Ban } from '../../db/tables.ts';
import { conflict, notFound } from '../../platform/errors.ts';
import { oneLine, requireText, utcMinute } from '../../platform/text.ts';
import { ownBans } from '../queries.ts';
import { type Appellant, idOfAppellant, type Obstacle, obstacleTo } from './appellant.ts';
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
    return fileAppeal(tx, ban, { discordId: actor.id, steamId: null }, input.text);
  });
}

/** Stores an appeal that the caller has found to be allowed, and tells staff of it. */
export async function fileAppeal(tx: Change, ban: Ban, appellant: Appellant, typed: string): Promise<Appeal> {
  const text = requireText('appeal', typed, APPEAL_LENGTH);
  const row = await tx.db
    .insertInto('appeals')
    .values({ orgId: tx.org.id, banId: ban.id, ...appellant, text, createdAt: tx.now })
    .returning('id')
    .executeTakeFirstOrThrow();
  const appeal = await findAppeal(tx, row.id);
  await tx.audit({
    action: 'appeal_created',
    resourceType: 'appeal',
    resourceId: row.id,
    subjects: [idOfAppellant(appellant), ban.identifierValue],
    details: { number: ban.number, steamId: appellant.steamId ?? undefined },
  });
  await postLog(tx, appealMessage(appeal));
  return appeal;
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
    const why = await obstacleTo(seen, ban, { discordId: actor.id, steamId: null });
    if (why) obstacle = conflict(explain(why, ban));
    else open.push(ban);
  }
  if (open.length === 0) throw obstacle;
  return open;
}

function explain(obstacle: Obstacle, ban: Ban): string {
  if (obstacle.kind === 'pending')
    return `Your appeal of ban #${ban.number} is already waiting for staff to decide.`;
  // No DM reaches someone who is out of the guild, so this may be the first that they hear of it.
  return `Your last appeal was rejected: "${oneLine(obstacle.reason)}". You can appeal again from ${utcMinute(obstacle.until)}.`;
}
