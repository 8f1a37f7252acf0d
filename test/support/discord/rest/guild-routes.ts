import { PermissionFlagsBits as Flags } from 'discord.js';
import { z } from 'zod';
import { found, missingAccess, missingPermissions } from '../errors.ts';
import { check } from '../limits/check.ts';
import type { Guild } from '../model/guild.ts';
import { guildPayload } from '../model/guild-payloads.ts';
import type { Member } from '../model/member.ts';
import type { Role } from '../model/role.ts';
import { compareIds } from '../model/roster.ts';
import type { World } from '../world.ts';
import type { Routes } from './route.ts';

const paging = z.object({
  limit: z.coerce.number().int().min(1).max(1000).default(1),
  after: z.string().regex(/^\d+$/).default('0'),
});

function guildOf(world: World, id: string): Guild {
  const guild = found(
    world.botGuilds.find((it) => it.id === id),
    'Guild',
  );
  guild.requireAvailable();
  return guild;
}

function guildForBans(world: World, id: string): Guild {
  const guild = guildOf(world, id);
  if (!(guild.bot.permissions & Flags.BanMembers)) throw missingPermissions();
  guild.requireTwoFactor();
  return guild;
}

const rank = (member: Member): number => Math.max(...member.roles.map((role) => role.position));

function roleToChange(world: World, id: string, userId: string, roleId: string): [Member, Role] {
  const guild = guildOf(world, id);
  if (!(guild.bot.permissions & Flags.ManageRoles)) throw missingPermissions();
  guild.requireTwoFactor();
  const role = found(roleId === id ? undefined : guild.roles.get(roleId), 'Role');
  if (role.managed || role.position >= rank(guild.bot)) throw missingPermissions();
  return [found(guild.members.get(userId), 'Member'), role];
}

export const guildRoutes: Routes = {
  'GET /guilds/*': ({ world }, id) => guildPayload(guildOf(world, id)),
  'GET /guilds/*/roles': ({ world }, id) => [...guildOf(world, id).roles.values()].map((it) => it.payload()),
  'GET /guilds/*/channels': ({ world }, id) =>
    [...guildOf(world, id).channels.values()].map((it) => it.payload()),

  'GET /guilds/*/members': ({ world, query }, id) => {
    const { members } = guildOf(world, id);
    if (!world.membersIntent) throw missingAccess();
    const { after, limit } = check(paging, Object.fromEntries(query));
    return members.page(after, limit).map((member) => member.payload());
  },
  'GET /guilds/*/members/*': ({ world }, id, userId) =>
    found(guildOf(world, id).members.get(userId), 'Member').payload(),

  'PUT /guilds/*/members/*/roles/*': ({ world }, id, userId, roleId) => {
    const [member, role] = roleToChange(world, id, userId, roleId);
    member.addRole(role);
  },
  'DELETE /guilds/*/members/*/roles/*': ({ world }, id, userId, roleId) => {
    const [member, role] = roleToChange(world, id, userId, roleId);
    member.removeRole(role);
  },

  'GET /guilds/*/bans': ({ world, query }, id) => {
    const { after, limit } = check(paging, { limit: 1000, ...Object.fromEntries(query) });
    return [...guildForBans(world, id).bans]
      .filter(([userId]) => compareIds(userId, after) > 0)
      .sort(([a], [b]) => compareIds(a, b))
      .slice(0, limit)
      .map(([userId, { reason }]) => ({ reason, user: world.users.get(userId)?.payload() }));
  },
  'GET /guilds/*/bans/*': ({ world }, id, userId) => {
    const { reason } = found(guildForBans(world, id).bans.get(userId), 'Ban');
    return { reason, user: found(world.users.get(userId), 'User').payload() };
  },
  'PUT /guilds/*/bans/*': ({ world, auditReason }, id, userId) => {
    const guild = guildForBans(world, id);
    const member = guild.members.get(userId);
    if (member && (member === guild.owner || rank(member) >= rank(guild.bot))) throw missingPermissions();
    guild.ban(found(world.users.get(userId), 'User'), auditReason);
  },
  'DELETE /guilds/*/bans/*': ({ world }, id, userId) => {
    const guild = guildForBans(world, id);
    found(guild.bans.get(userId), 'Ban');
    guild.unban(found(world.users.get(userId), 'User'));
  },
};
