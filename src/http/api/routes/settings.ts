import { z } from '@hono/zod-openapi';
import { type SetupState, setUp } from '../../../orgs/setup.ts';
import { defineRoute, NOTHING } from '../route.ts';
import { DiscordId } from '../schemas.ts';

const Changeable = z.strictObject({
  logChannelId: DiscordId,
  linkChannelId: DiscordId,
  requireVerified: z.boolean(),
  appealWaitDays: z.int().min(0).max(365),
  addressDays: z.int().min(0).max(3_650),
  evasionHints: z.boolean(),
  linkedRoleId: DiscordId.nullable().describe('Held while a member has a linked account. Null is none.'),
  bannedRoleId: DiscordId.nullable().describe('Held while a member is banned. Null is none.'),
  publicBans: z.boolean().describe('Whether anyone may read the ban list at /bans/{orgId}.'),
  discordBans: z
    .enum(['ask', 'mirror', 'off'])
    .describe('What follows a ban that is made in Discord itself.'),
});

const Settings = z
  .object({
    ...Changeable.shape,
    logChannelId: DiscordId.nullable(),
    linkChannelId: DiscordId.nullable(),
    problems: z.array(z.string()).describe('What Discord refuses, each with its remedy.'),
  })
  .openapi('Settings');

const toSettings = ({ org, problems, roleProblems }: SetupState): z.input<typeof Settings> => ({
  ...org,
  problems: [...Object.values(problems), ...roleProblems.map(({ problem }) => problem)].flatMap(
    (problem) => problem ?? [],
  ),
});

const show = defineRoute({
  method: 'get',
  path: '/settings',
  summary: "Show the community's settings",
  level: 'manager',
  input: NOTHING,
  reply: Settings,
  run: async ({ app, actor }) => toSettings(await setUp(app, actor, {})),
});

const edit = defineRoute({
  method: 'patch',
  path: '/settings',
  summary: 'Change the settings that are given',
  level: 'manager',
  input: Changeable.partial(),
  spellings: {
    'log-channel': 'logChannelId',
    'link-channel': 'linkChannelId',
    'linked-role': 'linkedRoleId',
    'banned-role': 'bannedRoleId',
  },
  reply: Settings,
  run: async ({ app, actor, input }) => toSettings(await setUp(app, actor, input)),
});

export const settingsRoutes = [show, edit];
