import type { Actor } from '../../access/actor.ts';
import { type Change, type View, viewBeforeChange } from '../../access/change.ts';
import { actorName, postDm, postLog } from '../../access/outbox/post.ts';
import type { App } from '../../db/app.ts';
import { DAY, later } from '../../platform/clock.ts';
import { askAboutFewM, parseNewEnd } from '../../platform/duration.ts';
import { conflict, forbidden, invalid, Refusal } from '../../platform/errors.ts';
import { bold, dateTime, lines, quote, userMention } from '../../platform/markdown.ts';
import { requireText } from '../../platform/text.ts';
import type { Verdict } from '../announce.ts';
import { applyEdit } from '../edit.ts';
import { endBans } from '../end.ts';
import { changeWithBrake, requireChangeable } from '../guards.ts';
import { byLongest } from '../reach.ts';
import { appealButton } from '../wording.ts';
import { idOfAppellant, showAppellant } from './appellant.ts';
import { whyClosed } from './close.ts';
import { type Appeal, findAppeal } from './queries.ts';

export const DECISION_LENGTH = 500;
const STATUSES = { approve: 'approved', reduce: 'reduced', reject: 'rejected' } as const;

export interface Decision {
  appealId: string;
  decision: keyof typeof STATUSES;
  /** The player reads it. */
  reason: string;
  /** For `reduce`: the new length, counted from now. */
  duration?: string | undefined;
}

/** Refuses whatever `decideAppeal` would, before anyone types a reason. */
export async function checkDecidable(app: App, actor: Actor, appealId: string): Promise<Appeal> {
  return decidable(await viewBeforeChange(app, actor, 'moderator'), appealId);
}

export function decideAppeal(app: App, actor: Actor, input: Decision): Promise<Appeal> {
  return changeWithBrake(app, actor, async (tx, brake) => {
    const appeal = await decidable(tx, input.appealId);
    const { id, ban, discordId } = appeal;
    const reason = requireText('reason', input.reason, DECISION_LENGTH);
    const status = STATUSES[input.decision];
    await tx.db
      .updateTable('appeals')
      .set({ status, decidedAt: tx.now, decidedById: actor.id, decisionReason: reason })
      .where('id', '=', id)
      .execute();
    await tx.audit({
      action: `appeal_${status}`,
      resourceType: 'appeal',
      resourceId: id,
      subjects: [idOfAppellant(appeal), ban.identifierValue],
      details: { number: ban.number, reason },
    });

    const verdict = {
      discordId,
      text: lines(`Your appeal to ${bold(tx.org.name)} was **${status}**.`, quote(reason)),
    };
    if (status === 'approved') {
      await brake(1);
      await endBans(tx, [ban], { status: 'lifted', reason: `Appeal approved: ${reason}`, verdict });
    } else if (status === 'reduced') {
      if (tx.actor.source !== 'rest') askAboutFewM(input.duration);
      const expiresAt = input.duration?.trim() ? parseNewEnd(input.duration, tx.now, ban) : null;
      if (byLongest(ban, { expiresAt }) >= 0) {
        throw invalid(
          'duration',
          'Reducing must make the ban end sooner. Give a shorter length, such as 3d.',
        );
      }
      await applyEdit(tx, brake, ban, { expiresAt }, verdict);
    } else {
      await reject(tx, appeal, verdict, reason);
    }
    return findAppeal(tx, id);
  });
}

async function reject(
  tx: Change,
  appeal: Appeal,
  { discordId, text }: Verdict,
  reason: string,
): Promise<void> {
  const { ban } = appeal;
  const again = later(tx.now, tx.org.appealWaitDays * DAY);
  const message = {
    text: lines(text, `You can appeal again from ${dateTime(again)}.`),
    buttons: [appealButton(ban)],
  };
  if (discordId) await postDm(tx, discordId, message, ban.id);
  await postLog(tx, {
    text: lines(
      `❌ ${actorName(tx.actor)} rejected the appeal of ${showAppellant(appeal)} against ban #${ban.number}.`,
      quote(reason),
    ),
  });
}

async function decidable(seen: View, appealId: string): Promise<Appeal> {
  const appeal = await findAppeal(seen, appealId);
  if (appeal.status === 'closed')
    throw conflict(`That appeal is already closed, because ${whyClosed(appeal.ban)}.`);
  if (appeal.status !== 'pending') {
    const deciders = appeal.decidedById ? [appeal.decidedById] : [];
    const by = deciders.map((id) => ` by ${userMention(id)}`).join('');
    throw new Refusal('conflict', `That appeal was already ${appeal.status}${by}.`, undefined, deciders);
  }
  if (appeal.discordId && appeal.discordId === seen.actor.id)
    throw forbidden('You cannot decide your own appeal. Ask another moderator.');
  await requireChangeable(seen, [appeal.ban]);
  return appeal;
}
