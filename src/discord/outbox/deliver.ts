import { DiscordAPIError, type REST } from '@discordjs/rest';
import { type APIChannel, Routes } from 'discord.js';
import { system } from '../../access/actor.ts';
import { change } from '../../access/change.ts';
import type { App } from '../../core/app.ts';
import { userMention } from '../../core/markdown.ts';
import type { Org } from '../../db/tables.ts';
import type { Delivery } from '../../notices/message.ts';
import { postLog } from '../../notices/post.ts';
import { sendMessage } from '../channels.ts';
import { matchGuildBan } from './guild-bans.ts';

/** Whether Discord has said no for good, so that asking again would only count against us. */
export function isRefusal(error: unknown): boolean {
  return (
    error instanceof DiscordAPIError && error.status < 500 && error.status !== 429 && error.status !== 401
  );
}

export async function deliver(
  app: App,
  rest: REST,
  org: Org,
  delivery: Delivery,
  nonce: string,
): Promise<void> {
  if (delivery.kind === 'guild_ban') return matchGuildBan(app, rest, org, delivery.userId);
  if (delivery.kind === 'channel') {
    const channelId = delivery.channel === 'log' ? org.logChannelId : org.linkChannelId;
    return channelId ? sendMessage(rest, channelId, delivery.message, nonce) : undefined;
  }

  let dm: 'sent' | 'closed' = 'sent';
  try {
    const channel = (await rest.post(Routes.userChannels(), {
      body: { recipient_id: delivery.userId },
    })) as APIChannel;
    await sendMessage(rest, channel.id, delivery.message, nonce);
  } catch (error) {
    if (!isRefusal(error)) throw error;
    dm = 'closed';
  }
  const { banId, userId } = delivery;
  if (!banId) return;
  await change(app, system(org.id), 'moderator', async (tx) => {
    const ban = await tx.db
      .updateTable('orgBans')
      .set({ dm })
      .where('id', '=', banId)
      .returningAll()
      .executeTakeFirst();
    tx.signal('results');
    if (!ban || dm === 'sent') return;
    await postLog(tx, {
      text: `✉️ ${userMention(userId)} could not be told of ban #${ban.number}: their DMs are closed to the bot.`,
    });
  });
}
