import type { REST } from '@discordjs/rest';
import { type APIChannel, Routes } from 'discord.js';
import { system } from '../../access/actor.ts';
import { change } from '../../access/change.ts';
import type { Delivery } from '../../access/outbox/message.ts';
import { postLog } from '../../access/outbox/post.ts';
import type { App } from '../../db/app.ts';
import type { Org } from '../../db/tables.ts';
import { plain, userMention } from '../../platform/markdown.ts';
import { sendMessage } from '../channels.ts';
import { adviceFor, isRefusal } from '../errors.ts';
import { matchGuildBan } from './guild-bans.ts';
import { matchRole } from './roles.ts';

export async function deliver(
  app: App,
  rest: REST,
  org: Org,
  delivery: Delivery,
  nonce: string,
): Promise<void> {
  if (delivery.kind === 'guild_ban') return matchGuildBan(app, rest, org, delivery.userId);
  if (delivery.kind === 'role') return matchRole(app, rest, org, delivery);
  if (delivery.kind === 'channel') {
    const channelId = delivery.channel === 'log' ? org.logChannelId : org.linkChannelId;
    return channelId ? sendMessage(app, rest, channelId, delivery.message, nonce) : undefined;
  }

  let whyNot: string | undefined;
  try {
    const channel = (await rest.post(Routes.userChannels(), {
      body: { recipient_id: delivery.userId },
    })) as APIChannel;
    await sendMessage(app, rest, channel.id, delivery.message, nonce);
  } catch (error) {
    if (!isRefusal(error)) throw error;
    whyNot = adviceFor('dm', error);
  }
  const { banId, warningId, userId } = delivery;
  const dm = whyNot ? 'closed' : 'sent';
  if (warningId) {
    await app.db.updateTable('sanctions').set({ dm }).where('id', '=', warningId).execute();
    await app.signals.send(app.db, { topic: 'results', orgId: org.id });
  }
  if (!banId) return;
  await change(app, system(org.id), 'moderator', async (tx) => {
    const ban = await tx.db
      .updateTable('orgBans')
      .set({ dm })
      .where('id', '=', banId)
      .returningAll()
      .executeTakeFirst();
    tx.signal('results');
    if (!ban || !whyNot) return;
    await postLog(tx, {
      text: `✉️ A DM about ban #${ban.number} did not reach ${userMention(userId)}. ${plain(whyNot)}`,
    });
  });
}
