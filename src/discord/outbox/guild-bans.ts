import type { REST } from '@discordjs/rest';
import { type APIBan, RESTJSONErrorCodes as Code, Routes } from 'discord.js';
import { system } from '../../access/actor.ts';
import { change } from '../../access/change.ts';
import { postAlert } from '../../access/outbox/post.ts';
import { isOurs, OUR_REASON } from '../../bans/discord/seen.ts';
import type { App } from '../../db/app.ts';
import { oneOf } from '../../db/sql.ts';
import type { Ban, Org } from '../../db/tables.ts';
import { shortenAroundLinks } from '../../platform/links.ts';
import { plain, userMention } from '../../platform/markdown.ts';
import { oneLine } from '../../platform/text.ts';
import { adviceFor, hasCode, isRefusal } from '../errors.ts';

/** Discord counts the reason's 512 characters after encoding, which makes up to nine of each. */
const REASON_LENGTH = 50;

/** Bans the user from the guild while an active ban asks for that, and lifts the guild ban after, if it is ours. */
export async function matchGuildBan(app: App, rest: REST, org: Org, userId: string): Promise<void> {
  const bans = await app.db
    .selectFrom('orgBans')
    .selectAll()
    .where((eb) => eb.and({ orgId: org.id, identifierType: 'discord_id', identifierValue: userId }))
    .where('guildBan', 'is not', null)
    .execute();
  const active = bans.filter(({ status }) => status === 'active');
  const ended = bans.filter(
    ({ status, guildBan }) => status !== 'active' && guildBan !== 'theirs' && guildBan !== 'lifted',
  );
  if (active.length + ended.length === 0) return;

  let state: Ban['guildBan'];
  let advice = '';
  try {
    state = await apply(rest, Routes.guildBan(org.guildId, userId), active[0]);
  } catch (error) {
    if (!isRefusal(error)) throw error;
    state = 'failed';
    advice = adviceFor('ban', error);
  }

  await change(app, system(org.id), 'moderator', async (tx) => {
    const mark = (some: Ban[], guildBan: Ban['guildBan']): Promise<unknown> =>
      tx.db
        .updateTable('orgBans')
        .set({ guildBan })
        .where(
          oneOf(
            'id',
            some.map(({ id }) => id),
          ),
        )
        // Ending a ban queues another check of its guild ban, so one that ended since we read it is left for that.
        .where('status', some.some(({ status }) => status === 'active') ? '=' : '<>', 'active')
        .execute();
    tx.signal('results');
    if (state !== 'failed') {
      await mark(active, state);
      await mark(ended, active.length > 0 ? null : state);
      return;
    }
    // A guild ban that Discord accepted earlier stays marked as ours, so that it is lifted when its ban ends.
    await mark(
      active.filter(({ guildBan }) => guildBan === 'pending'),
      'failed',
    );
    await mark(ended, 'failed');
    await postAlert(tx, {
      text: `⚠️ ${userMention(userId)} could not be ${active.length > 0 ? 'banned' : 'unbanned'} in Discord. ${plain(advice)} Then press Resync.`,
      buttons: [...active, ...ended]
        .slice(0, 1)
        .map(({ id }) => ({ label: 'Resync', action: 'ban-resync', args: [id] })),
    });
  });
}

function ignoreUnknownBan(error: unknown): void {
  if (!hasCode(error, Code.UnknownBan)) throw error;
}

async function apply(rest: REST, route: `/${string}`, wanted: Ban | undefined): Promise<Ban['guildBan']> {
  const found = (await rest.get(route).catch(ignoreUnknownBan)) as APIBan | undefined;
  const ours = !!found && isOurs(found);
  if (!wanted) {
    if (found && !ours) return 'theirs';
    if (found) await rest.delete(route, { reason: 'The Gatehouse ban has ended' }).catch(ignoreUnknownBan);
    return 'lifted';
  }
  if (found) return ours ? 'ours' : 'theirs';
  await rest.put(route, {
    body: {},
    reason: `${OUR_REASON}${wanted.number}: ${shortenAroundLinks(oneLine(wanted.reason), REASON_LENGTH)}`,
  });
  return 'ours';
}
