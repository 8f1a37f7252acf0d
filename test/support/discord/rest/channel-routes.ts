import { PermissionFlagsBits as Flags } from 'discord.js';
import { found, missingPermissions, Refusal } from '../errors.ts';
import { checkDraft } from '../limits/messages.ts';
import { Channel } from '../model/channel.ts';
import type { Message } from '../model/message.ts';
import type { MessageChannel } from '../model/message-channel.ts';
import { CHANNEL_DEFAULT } from '../model/pings.ts';
import type { World } from '../world.ts';
import type { Routes } from './route.ts';

const NONCE_LIFETIME_MS = 3 * 60_000;

function channelOf(world: World, id: string): MessageChannel {
  const channel = found(world.channels.get(id), 'Channel');
  channel.requireAccess();
  return channel;
}

const messageOf = (world: World, channelId: string, id: string): Message =>
  found(channelOf(world, channelId).find(id), 'Message');

export const channelRoutes: Routes = {
  'GET /channels/*': ({ world }, id) => channelOf(world, id).payload(),

  'POST /channels/*/messages': ({ world, body, uploads }, id) => {
    const draft = checkDraft(body, uploads);
    const channel = channelOf(world, id);
    channel.requirePosting(draft);
    const nonce = String(draft.nonce ?? '');
    // A nonce belongs to the author, not to the channel.
    const earlier = draft.enforce_nonce ? world.nonces.get(nonce) : undefined;
    if (earlier && world.now().getTime() - earlier.createdAt.getTime() < NONCE_LIFETIME_MS)
      return earlier.payload();
    const message = channel.post(world.bot, draft, CHANNEL_DEFAULT);
    if (nonce) world.nonces.set(nonce, message);
    return message.payload();
  },

  'GET /channels/*/messages/*': ({ world }, channelId, id) => messageOf(world, channelId, id).payload(),

  'PATCH /channels/*/messages/*': ({ world, body, uploads }, channelId, id) => {
    const draft = checkDraft(body, uploads);
    const message = messageOf(world, channelId, id);
    if (message.author !== world.bot)
      throw new Refusal(403, 50005, 'Cannot edit a message authored by another user');
    message.write(draft, CHANNEL_DEFAULT);
    return message.payload();
  },

  'DELETE /channels/*/messages/*': ({ world }, channelId, id) => {
    const message = messageOf(world, channelId, id);
    const { channel } = message;
    const moderates = channel instanceof Channel && channel.botHas(Flags.ManageMessages);
    if (message.author !== world.bot && !moderates) throw missingPermissions();
    if (message.author !== world.bot) channel.guild?.requireTwoFactor();
    message.delete();
  },
};
