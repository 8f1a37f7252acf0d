import { system } from '../../access/actor.ts';
import { change } from '../../access/change.ts';
import { postUrgentDm } from '../../access/outbox/post.ts';
import type { App } from '../../db/app.ts';
import { DAY, later } from '../../platform/clock.ts';
import { bold, plain } from '../../platform/markdown.ts';

const REMIND_EVERY_MS = 7 * DAY;

/** The log channel cannot report its own failure, so the owner hears of it by DM. */
export function reportBrokenLog(app: App, orgId: string, problem: string): Promise<void> {
  return change(app, system(orgId), 'owner', async (tx) => {
    const { db, org, now } = tx;
    const about = {
      action: 'log_channel_failed',
      resourceType: 'channel',
      resourceId: org.logChannelId ?? '',
    };
    const told = await db
      .selectFrom('audit')
      .select('id')
      .where((eb) => eb.and({ orgId, ...about }))
      .where('createdAt', '>', later(now, -REMIND_EVERY_MS))
      .executeTakeFirst();
    if (told) return;
    await tx.audit({ ...about, details: { problem } });
    await postUrgentDm(tx, org.ownerId, {
      text: `⚠️ Gatehouse cannot post in the log channel of ${bold(org.name)}, so nobody sees its alerts or appeals. ${plain(problem)}`,
    });
  });
}
