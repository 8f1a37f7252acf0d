import type { REST } from '@discordjs/rest';
import { type APIChannel, Routes } from 'discord.js';
import { system } from '../../access/actor.ts';
import { change } from '../../access/change.ts';
import type { Delivery } from '../../access/outbox/message.ts';
import { postLog } from '../../access/outbox/post.ts';
import type { App } from '../../db/app.ts';
import type { Org } from '../../db/tables.ts';
import { userMention } from '../../platform/markdown.ts';
import { isRefusal, sendMessage } from '../channels.ts';
import { matchGuildBan } from './guild-bans.ts';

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
      text: `✉️ A DM about ban #${ban.number} did not reach ${userMention(userId)}: their DMs are closed, or they are not in this Discord.`,
    });
  });
}
