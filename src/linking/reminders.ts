import { sql } from 'kysely';
import { system } from '../access/actor.ts';
import { change } from '../access/change.ts';
import { postToLinkChannel } from '../access/outbox/post.ts';
import type { App } from '../db/app.ts';
import { LINK_BUTTON } from '../orgs/greetings.ts';
import { lines, userMention } from '../platform/markdown.ts';
import { plural } from '../platform/text.ts';

/** As many mentions as fit in one message. */
const PINGS_A_MESSAGE = 75;
/** A bigger crowd gets one message and no pings. */
const MOST_PINGED = 5 * PINGS_A_MESSAGE;

/** Reminds the next role holders who have linked no id, each once ever, in one message. False when there are none. */
export async function remindUnlinked(app: App, orgId: string): Promise<boolean> {
  const unlinked = sql<boolean>`org_id = ${orgId} and not link_pinged and discord_id is not null
    and (select link_channel_id from orgs where id = ${orgId}) is not null
    and exists (select from memberships where player_id = players.id and source = 'role')
    and not exists (select from accounts where player_id = players.id)
    and not exists (select from accounts where claimant_id = players.id)`;
  if (!(await app.db.selectFrom('players').select('id').where(unlinked).limit(1).executeTakeFirst()))
    return false;

  return change(app, system(orgId), 'manager', async (tx) => {
    const found = await tx.db
      .selectFrom('players')
      .select(['id', 'discordId'])
      .where(unlinked)
      .limit(MOST_PINGED + 1)
      .execute();
    if (found.length === 0) return false;
    const crowd = found.length > MOST_PINGED;
    const users = crowd ? [] : found.slice(0, PINGS_A_MESSAGE).flatMap(({ discordId }) => discordId ?? []);
    const { numUpdatedRows } = await tx.db
      .updateTable('players')
      .set({ linkPinged: true })
      .where(unlinked)
      .$if(!crowd, (query) => query.where('discordId', 'in', users))
      .executeTakeFirstOrThrow();
    const text = crowd
      ? `${plural(Number(numUpdatedRows), 'member')} have a role with a place on the whitelist, but no linked game account. If you are one, press the button.`
      : lines(
          users.map(userMention).join(' '),
          'Your role gives you a place on the whitelist. Link your game account to use it.',
        );
    return postToLinkChannel(tx, { text, buttons: [LINK_BUTTON], ping: { users } });
  });
}
