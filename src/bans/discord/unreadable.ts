import { sql } from 'kysely';
import { system } from '../../access/actor.ts';
import { change } from '../../access/change.ts';
import { postAlert } from '../../access/outbox/post.ts';
import type { App } from '../../db/app.ts';
import { plain } from '../../platform/markdown.ts';

/** Tells staff that mirroring cannot work. They hear it again only if a Discord ban has been seen in between. */
export async function reportUnreadableBans(app: App, orgId: string, problem: string): Promise<void> {
  const { rows } = await sql<{ action: string }>`
    select action from audit where org_id = ${orgId}
      and (action = 'discord_bans_unreadable' or (action = 'discord_ban_seen' and details->>'reason' is not null))
    order by id desc limit 1
  `.execute(app.db);
  if (rows[0]?.action === 'discord_bans_unreadable') return;
  await change(app, system(orgId), 'manager', async (tx) => {
    await tx.audit({
      action: 'discord_bans_unreadable',
      resourceType: 'org',
      resourceId: orgId,
      details: { problem },
    });
    await postAlert(tx, {
      text: `⚠️ Gatehouse cannot read this Discord's bans, so it may miss a ban or an unban that it should mirror. ${plain(problem)}`,
    });
  });
}
