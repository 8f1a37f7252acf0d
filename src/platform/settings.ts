import { resolve } from 'node:path';
import { z } from 'zod';
import { StartupError } from './errors.ts';

const flag = z.stringbool({ error: 'must be true or false' }).default(false);
const discordIds = z
  .string()
  .transform((text) => text.split(/[\s,]+/).filter(Boolean))
  .refine((ids) => ids.every((id) => /^\d{1,20}$/.test(id)), 'must be Discord ids, separated by commas')
  .default([]);
const webAddress = z
  .url({ protocol: /^https?$/, error: 'must be an address that starts with http:// or https://' })
  .transform((url) => url.replace(/\/+$/, ''));
const PORT = 'must be a port number, up to 65535';
const LOG_LEVELS = ['trace', 'debug', 'info', 'warn', 'error', 'fatal', 'silent'] as const;

const schema = z
  .object({
    DISCORD_TOKEN: z
      .string()
      .regex(/^(Bot\s+)?[!-~]+$/i, 'must be the bot token alone, with no spaces')
      .optional(),
    DATABASE_URL: z
      .string()
      .regex(/^postgres(ql)?:\/\//, 'must look like postgres://user:password@host/database')
      .optional(),
    DATA_DIR: z.string().default('data'),
    HTTP_HOST: z.string().default('0.0.0.0'),
    HTTP_PORT: z.coerce.number(PORT).int(PORT).min(0, PORT).max(65_535, PORT).default(3080),
    PUBLIC_URL: webAddress.optional(),
    SECRET_KEY: z
      .string()
      .regex(/^[0-9a-f]{64}$/i, 'must be 64 hex digits, as `openssl rand -hex 32` makes')
      .optional(),
    ADMIN_USER_IDS: discordIds,
    ALLOWED_GUILD_IDS: discordIds,
    ALLOW_PRIVATE_HOSTS: flag,
    TRUST_PROXY: flag,
    METRICS_TOKEN: z.string().optional(),
    LOG_LEVEL: z.enum(LOG_LEVELS, `must be one of ${LOG_LEVELS.join(', ')}`).default('info'),
    DISCORD_API_URL: webAddress.default('https://discord.com/api'),
    STEAM_COMMUNITY_URL: webAddress.default('https://steamcommunity.com'),
    MOJANG_API_URL: webAddress.default('https://api.minecraftservices.com'),
  })
  .transform((env) => ({
    discordToken: env.DISCORD_TOKEN?.replace(/^Bot\s+/i, ''),
    databaseUrl: env.DATABASE_URL,
    dataDir: resolve(env.DATA_DIR),
    httpHost: env.HTTP_HOST,
    httpPort: env.HTTP_PORT,
    publicUrl: env.PUBLIC_URL,
    secretKey: env.SECRET_KEY,
    adminUserIds: env.ADMIN_USER_IDS,
    allowedGuildIds: env.ALLOWED_GUILD_IDS,
    allowPrivateHosts: env.ALLOW_PRIVATE_HOSTS,
    trustProxy: env.TRUST_PROXY,
    metricsToken: env.METRICS_TOKEN,
    logLevel: env.LOG_LEVEL,
    discordApiUrl: env.DISCORD_API_URL,
    steamCommunityUrl: env.STEAM_COMMUNITY_URL,
    mojangApiUrl: env.MOJANG_API_URL,
  }));

export type Settings = z.output<typeof schema>;

/** An empty value counts as none. The error names the setting, never its value. */
export function parseSettings(env: Record<string, string | undefined>): Settings {
  const given = Object.entries(env).map(([name, value]) => [name, value?.trim() || undefined]);
  const result = schema.safeParse(Object.fromEntries(given));
  if (result.success) return result.data;
  const faults = result.error.issues.map((issue) => `${issue.path.join('')} ${issue.message}`);
  throw new StartupError(`${faults.join('; ')}: correct it in .env or the environment.`);
}

/** The address at which others reach `path`. */
export function publicAddress(settings: Settings, path: string): string {
  return `${settings.publicUrl ?? `http://localhost:${settings.httpPort}`}${path}`;
}
