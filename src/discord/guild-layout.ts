import { type APIOverwrite, type APIRole, PermissionFlagsBits as Can, ChannelType } from 'discord.js';
import type { Named } from '../db/tables/dashboard.ts';
import type { GuildNames } from '../orgs/guild-names.ts';
import type { GuildFacts } from '../orgs/guilds.ts';

export interface RawChannel {
  id: string;
  type: ChannelType;
  name: string;
  permission_overwrites?: APIOverwrite[];
}

/** A guild's roles and channels, by id. */
export interface GuildLayout {
  roles: Map<string, Pick<APIRole, 'id' | 'name' | 'permissions' | 'managed'>>;
  channels: Map<string, RawChannel>;
}

/** The channels that `/setup` offers. */
const TEXT_CHANNELS = [ChannelType.GuildText, ChannelType.GuildAnnouncement];

/** The permissions that give a say over other members, or over the guild. */
const MODERATION = [
  Can.Administrator,
  Can.BanMembers,
  Can.KickMembers,
  Can.ModerateMembers,
  Can.MuteMembers,
  Can.DeafenMembers,
  Can.MoveMembers,
  Can.ManageChannels,
  Can.ManageEvents,
  Can.ManageGuild,
  Can.ManageGuildExpressions,
  Can.ManageMessages,
  Can.ManageNicknames,
  Can.ManageRoles,
  Can.ManageThreads,
  Can.ManageWebhooks,
  Can.ViewAuditLog,
].reduce((all, permission) => all | permission);

const grants = (permissions: string | undefined, any: bigint): boolean =>
  (BigInt(permissions ?? 0) & any) !== 0n;

export const isAdministrator = (role: Pick<APIRole, 'permissions'> | undefined): boolean =>
  grants(role?.permissions, Can.Administrator);

/** Keeps only what `describeLayout` and `namesIn` read. */
export const slimChannel = ({ id, type, name, permission_overwrites }: RawChannel): RawChannel => ({
  id,
  type,
  name,
  permission_overwrites: permission_overwrites?.filter(({ allow }) => grants(allow, MODERATION)),
});

export function describeLayout({
  roles,
  channels,
}: GuildLayout): Pick<GuildFacts, 'adminRoleIds' | 'layout'> {
  const all = [...channels.values()];
  const moderatesChannel = new Set(
    all.flatMap((each) => each.permission_overwrites ?? []).map(({ id }) => id),
  );
  const ids = [...roles.keys()].sort();
  return {
    adminRoleIds: ids.filter((id) => isAdministrator(roles.get(id))),
    layout: {
      guildRoleIds: ids,
      managedRoleIds: ids.filter((id) => roles.get(id)?.managed),
      moderatingRoleIds: ids.filter(
        (id) => grants(roles.get(id)?.permissions, MODERATION) || moderatesChannel.has(id),
      ),
      textChannelIds: all.flatMap(({ id, type }) => (TEXT_CHANNELS.includes(type) ? [id] : [])).sort(),
    },
  };
}

export function namesIn({ roles, channels }: GuildLayout): GuildNames {
  const named = (items: Named[]): Named[] => items.map(({ id, name }) => ({ id, name }));
  return {
    roles: named([...roles.values()]),
    channels: named([...channels.values()].filter(({ type }) => TEXT_CHANNELS.includes(type))),
  };
}
