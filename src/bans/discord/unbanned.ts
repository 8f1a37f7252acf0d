import { sql } from 'kysely';
import { system } from '../../access/actor.ts';
import { authorityOf } from '../../access/authority.ts';
import { type Change, change } from '../../access/change.ts';
import { postAlert } from '../../access/outbox/post.ts';
import type { App } from '../../db/app.ts';
import type { Ban } from '../../db/tables.ts';
import { userMention } from '../../platform/markdown.ts';
import { endBans } from '../end.ts';
import { bansById } from '../queries.ts';
import { openBanButton } from '../wording.ts';

/** Discord's ban of the user with this `userHash` is gone, so the ban that mirrors it is lifted too. */
export function recordDiscordUnban(app: App, orgId: string, userHash: string): Promise<void> {
  return change(app, system(orgId), 'moderator', async (tx) => {
    const seen = await tx.db
      .deleteFrom('seenDiscordBans')
      .where((eb) => eb.and({ orgId, userHash }))
      .returning('banId')
      .executeTakeFirst();
    const [ban] = seen?.banId ? await bansById(tx.db, [seen.banId]) : [];
    if (ban?.status !== 'active') return;
    const why = await whyItStays(tx, ban);
    if (!why) return void (await endBans(tx, [ban], { status: 'lifted', reason: 'Unbanned in Discord' }));
    await postAlert(tx, {
      text: `🚪 ${userMention(ban.identifierValue)} was unbanned in Discord. Ban #${ban.number} stays, because ${why}.`,
      buttons: [openBanButton(ban)],
    });
  });
}

async function whyItStays({ db, org }: Change, ban: Ban): Promise<string | false> {
  // A ban also gains ids when a member links, and loses a stranger's. Neither says that it should last.
  const { rows } = await sql`
    select from audit where org_id = ${org.id} and resource_id = ${ban.id} and action = 'ban_updated'
      and source <> 'system' and jsonb_exists(details, 'before')
    union all
    select from appeals where ban_id = ${ban.id} and status in ('rejected', 'reduced')
  `.execute(db);
  if (rows.length > 0) return 'staff have edited or upheld it since';
  // Whoever unbanned in Discord may have no level here, and must not hand one back.
  return (
    (await authorityOf(db, org, ban.identifierValue)).rank !== 'member' && 'it suspends their staff level'
  );
}
