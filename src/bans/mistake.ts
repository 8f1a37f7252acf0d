import type { Actor } from '../access/actor.ts';
import { actorName, postLog } from '../access/outbox/post.ts';
import { isOwnId } from '../access/own-bans.ts';
import type { App } from '../db/app.ts';
import type { Ban } from '../db/tables.ts';
import { conflict, forbidden } from '../platform/errors.ts';
import { changeWithBrake } from './guards.ts';
import { coveredIds, findBan } from './queries.ts';
import { auditBan } from './record.ts';
import { banSubject, openBanButton } from './wording.ts';

/** Marks an ended ban as a mistake, so that it counts on no ladder, or takes the mark off. */
export function markMistake(
  app: App,
  actor: Actor,
  { banId, mistake }: { banId: string; mistake: boolean },
): Promise<Ban> {
  return changeWithBrake(app, actor, async (tx, brake) => {
    const ban = await findBan(tx, banId);
    if (ban.status === 'active')
      throw conflict(`Ban #${ban.number} is still active. /unban with mistake:True lifts it and marks it.`);
    const covered = (await coveredIds(tx.db, [ban.id])).filter(({ removed }) => !removed);
    if (await isOwnId(tx, [ban.identifierValue, ...covered.map(({ value }) => value)])) {
      throw forbidden(
        `Ban #${ban.number} was on you, or on an id that you linked, so you cannot judge it. Ask other staff.`,
      );
    }
    if (ban.mistake === mistake) return ban;
    await brake(1);
    await tx.db.updateTable('orgBans').set({ mistake }).where('id', '=', ban.id).execute();
    await auditBan(tx, mistake ? 'ban_marked_mistake' : 'ban_unmarked_mistake', { ...ban, mistake });
    const verdict = mistake ? 'a mistake, so it counts on no ladder' : 'no mistake after all';
    await postLog(tx, {
      text: `✏️ ${actorName(actor)} marked ban #${ban.number} on ${banSubject(ban)} as ${verdict}.`,
      buttons: [openBanButton(ban)],
    });
    return { ...ban, mistake };
  });
}
