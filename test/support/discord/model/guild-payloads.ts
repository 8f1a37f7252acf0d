import type { Guild } from './guild.ts';

/** A guild as REST and GUILD_UPDATE give it. */
export function guildPayload(guild: Guild): object {
  return {
    id: guild.id,
    name: guild.name,
    icon: null,
    owner_id: guild.owner.id,
    roles: [...guild.roles.values()].map((role) => role.payload()),
    emojis: [],
    stickers: [],
    features: [],
    preferred_locale: 'en-US',
    approximate_member_count: guild.members.size,
  };
}

/** Without the presence intent, the bot is the only member that GUILD_CREATE lists. */
export function guildCreatePayload(guild: Guild): object {
  return {
    ...guildPayload(guild),
    unavailable: false,
    joined_at: guild.bot.joinedAt,
    large: guild.members.size > 50,
    member_count: guild.members.size,
    members: [guild.bot.payload()],
    channels: [...guild.channels.values()].map((channel) => channel.payload()),
    threads: [],
  };
}
