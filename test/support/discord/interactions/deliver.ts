import {
  InteractionContextType as Context,
  PermissionFlagsBits as Flags,
  type InteractionType,
} from 'discord.js';
import { UPLOAD_LIMIT } from '../limits/messages.ts';
import { Channel } from '../model/channel.ts';
import type { User } from '../model/user.ts';
import type { World } from '../world.ts';
import { Interaction, type Origin } from './interaction.ts';
import type { Reply } from './reply.ts';

export interface Caller {
  world: World;
  user: User;
}

interface Delivery extends Origin {
  type: InteractionType;
  /** How errors and violations refer to it. */
  name: string;
  data: object;
}

function inGuild(user: User, channel: Channel): object {
  const { guild } = channel;
  const member = guild.members.get(user.id);
  if (!member) throw new Error(`${user.username} is not in ${guild.name}`);
  if (!guild.hasBot) throw new Error(`The bot is not in ${guild.name}`);
  if (!guild.available) throw new Error(`${guild.name} is in an outage`);
  if (!guild.channels.has(channel.id)) throw new Error(`#${channel.name} has been deleted`);
  return {
    context: Context.Guild,
    guild_id: guild.id,
    guild: { id: guild.id, locale: 'en-US', features: [] },
    guild_locale: 'en-US',
    member: { ...member.payload(), permissions: String(channel.permissionsOf(member)) },
    app_permissions: String(channel.permissionsOf(guild.bot)),
    authorizing_integration_owners: { 0: guild.id },
  };
}

function inDm(user: User): object {
  return {
    context: Context.BotDM,
    user: user.payload(),
    app_permissions: String(Flags.EmbedLinks | Flags.AttachFiles | Flags.MentionEveryone),
    authorizing_integration_owners: { 0: '0' },
  };
}

/** Sends an interaction to the bot and waits for its answer. */
export function deliver(
  { world, user }: Caller,
  { type, name, data, channel, message }: Delivery,
): Promise<Reply> {
  const place = channel instanceof Channel ? inGuild(user, channel) : inDm(user);
  const guildId = channel.guild?.id;
  if (!world.gateway.live.some((session) => session.serves(guildId))) {
    throw new Error(
      `${name}: the bot is not connected. If it is on its way, await discord.connected() first.`,
    );
  }
  const { id, token, answered } = new Interaction(world, type, name, { channel, message });
  const payload = {
    id,
    token,
    type,
    data,
    version: 1,
    application_id: world.bot.id,
    channel_id: channel.id,
    channel: channel.payload(),
    message: message?.payload(),
    locale: 'en-US',
    entitlements: [],
    attachment_size_limit: UPLOAD_LIMIT,
    ...place,
  };
  world.gateway.dispatch('INTERACTION_CREATE', payload, guildId);
  return answered;
}
