import { DiscordAPIError, type RateLimitData, REST, type RESTOptions } from '@discordjs/rest';
import { type APIApplication, type APIGatewayBotInfo, PermissionFlagsBits as Can, Routes } from 'discord.js';
import { MINUTE, SECOND } from '../platform/clock.ts';
import { StartupError } from '../platform/errors.ts';
import type { Settings } from '../platform/settings.ts';

const TOKEN_SOURCE = 'https://discord.com/developers/applications (your application, Bot, Reset Token)';
export const NO_TOKEN = `Running without Discord. To connect, get a bot token at ${TOKEN_SOURCE}, put it in .env as DISCORD_TOKEN and start again.`;
export const BAD_TOKEN = `Discord refused the bot token: get a new one at ${TOKEN_SOURCE} and put it in DISCORD_TOKEN.`;

const PERMISSIONS =
  Can.ViewChannel |
  Can.SendMessages |
  Can.EmbedLinks |
  Can.AttachFiles |
  Can.ManageMessages |
  Can.BanMembers |
  Can.ManageRoles;

export function inviteLink(applicationId: string): string {
  return `https://discord.com/oauth2/authorize?client_id=${applicationId}&scope=bot+applications.commands&permissions=${PERMISSIONS}`;
}

/** The client sleeps through a rate limit, and nothing can wake it. Discord's can last hours, so a long one throws. */
export const isLongRateLimit = ({ retryAfter, timeToReset }: RateLimitData): boolean =>
  Math.max(retryAfter, timeToReset) > 15 * SECOND;

export function createRest(
  settings: Pick<Settings, 'discordApiUrl'>,
  options: Partial<RESTOptions> = {},
): REST {
  // Each interaction and each DM has a rate-limit bucket of its own, which would otherwise be kept for hours.
  return new REST({
    api: settings.discordApiUrl,
    handlerSweepInterval: MINUTE,
    hashSweepInterval: MINUTE,
    hashLifetime: 15 * MINUTE,
    rejectOnRateLimit: isLongRateLimit,
    ...options,
  });
}

export function closeRest(rest: REST): void {
  rest.clearHandlerSweeper();
  rest.clearHashSweeper();
}

/** Checks the token without spending a login. */
export async function gatewayInfo(rest: REST): Promise<APIGatewayBotInfo> {
  try {
    return (await rest.get(Routes.gatewayBot())) as APIGatewayBotInfo;
  } catch (error) {
    throw error instanceof DiscordAPIError && error.status === 401 ? new StartupError(BAD_TOKEN) : error;
  }
}

export async function fetchApplication(rest: REST): Promise<APIApplication> {
  return (await rest.get(Routes.currentApplication())) as APIApplication;
}

/** When a team owns the application, `owner` is a placeholder user, so the team's owner is taken. */
export function ownerOf({ team, owner }: APIApplication): string | undefined {
  return team?.owner_user_id ?? owner?.id;
}
