import { z } from '@hono/zod-openapi';
import { adapters, connectionOptions } from '../../../../adapters/registry.ts';
import type { Actor } from '../../../access/actor.ts';
import { view } from '../../../access/change.ts';
import { resyncServers } from '../../../bans/resync.ts';
import type { App } from '../../../db/app.ts';
import { awaitCheck, testServer } from '../../../servers/check.ts';
import { rotateListToken } from '../../../servers/list-token.ts';
import { addServer, editServer } from '../../../servers/manage.ts';
import { optionsAmong } from '../../../servers/options.ts';
import { findServer, listServers, serverAddresses } from '../../../servers/queries.ts';
import { removeServer } from '../../../servers/remove.ts';
import { setWhitelistMode } from '../../../servers/whitelist-mode.ts';
import { defineRoute, NOTHING } from '../route.ts';
import { Confirm, Id, PageQuery, pageOf, slicePage, Time } from '../schemas.ts';

const WhitelistMode = z.enum(['off', 'reserved', 'exclusive']);

export const Server = z
  .object({
    id: Id,
    name: z.string(),
    game: z.string(),
    host: z.string().nullable().describe('Null for a server that only fetches its lists.'),
    port: z.int().nullable(),
    options: z
      .record(z.string(), z.string())
      .describe("The game's own connection options, where set or pinned."),
    scopes: z.array(z.string()).describe('Its name, its game and its labels.'),
    labels: z.array(z.string()),
    whitelistMode: WhitelistMode,
    slotsWarning: z.string().nullable().describe('Why the whitelist mode may not have its effect.'),
    description: z.string().nullable().describe('What the game says of itself.'),
    warnings: z.array(z.string()).describe('What its connection found that staff should know.'),
    connectedAt: Time.nullable().describe('Null while it is not connected.'),
    failingSince: Time.nullable(),
    lastError: z.string().nullable(),
    playerCount: z.int().nullable(),
    bansFetchedAt: Time.nullable(),
    adminsFetchedAt: Time.nullable(),
    createdAt: Time,
  })
  .openapi('Server');

const ListAddress = z.object({
  url: z.string(),
  file: z.string().describe("The game server's config file in which it goes."),
  fetchedAt: Time.nullable(),
});
const ListAddresses = z.object({ admins: ListAddress, bans: ListAddress }).openapi('ListAddresses');

const GameOptions: Record<never, z.ZodType> = Object.fromEntries(
  connectionOptions().map(({ name, description, choices }) => [
    name,
    (choices ? z.enum(Object.keys(choices)) : z.string()).optional().describe(description),
  ]),
);

const Details = z.strictObject({
  ...GameOptions,
  name: z.string(),
  host: z.string().nullish().describe('Of its console. A game that fetches lists can do without.'),
  port: z.int().min(1).max(65_535).optional(),
  password: z.string().optional().describe('Stored encrypted, and never shown. A new host needs it again.'),
  scopes: z.array(z.string()).optional().describe('Its labels, such as EU.'),
});

export async function getServer(app: App, actor: Actor, server: string): ReturnType<typeof findServer> {
  return findServer(await view(app, actor, 'viewer'), server);
}

const list = defineRoute({
  method: 'get',
  path: '/server-instances',
  summary: 'List the servers',
  level: 'viewer',
  input: PageQuery,
  reply: pageOf(Server),
  run: async ({ app, actor, input }) => slicePage(await listServers(app, actor), input),
});

const add = defineRoute({
  method: 'post',
  path: '/server-instances',
  summary: 'Add a server, and try its connection. It is kept even if that fails',
  level: 'manager',
  input: Details.extend({ game: z.enum(adapters.map(({ game }) => game)) }),
  status: 201,
  reply: Server,
  run: async ({ app, actor, input }) =>
    awaitCheck(
      app,
      await addServer(app, actor, { ...input, options: optionsAmong(input), labels: input.scopes }),
    ),
});

const show = defineRoute({
  method: 'get',
  path: '/server-instances/{serverId}',
  summary: 'Show a server',
  level: 'viewer',
  input: NOTHING,
  reply: Server,
  run: ({ app, actor, param }) => getServer(app, actor, param('serverId')),
});

const edit = defineRoute({
  method: 'patch',
  path: '/server-instances/{serverId}',
  summary: 'Change a server, and try its connection',
  level: 'manager',
  input: Details.partial(),
  reply: Server,
  run: async ({ app, actor, param, input }) =>
    awaitCheck(
      app,
      await editServer(app, actor, {
        ...input,
        options: optionsAmong(input),
        labels: input.scopes,
        server: param('serverId'),
      }),
    ),
});

const remove = defineRoute({
  method: 'delete',
  path: '/server-instances/{serverId}',
  summary: 'Stop managing a server',
  level: 'manager',
  input: NOTHING,
  reply: Server,
  run: ({ app, actor, param }) => removeServer(app, actor, { server: param('serverId'), confirmed: true }),
});

const test = defineRoute({
  method: 'post',
  path: '/server-instances/{serverId}/test',
  summary: 'Try the connection now',
  level: 'moderator',
  input: NOTHING,
  reply: Server,
  run: ({ app, actor, param }) => testServer(app, actor, { server: param('serverId') }),
});

const resync = defineRoute({
  method: 'post',
  path: '/server-instances/{serverId}/sync',
  summary: "Compare the server's bans with ours, and mend the difference",
  level: 'moderator',
  input: NOTHING,
  reply: Server,
  async run({ app, actor, param }) {
    await resyncServers(app, actor, { server: param('serverId') });
    return awaitCheck(app, await getServer(app, actor, param('serverId')));
  },
});

const whitelist = defineRoute({
  method: 'put',
  path: '/server-instances/{serverId}/whitelist',
  summary: 'Choose what the groups give on a server that keeps its own whitelist',
  level: 'manager',
  input: z.strictObject({ mode: WhitelistMode, confirm: Confirm }),
  spellings: { server: 'serverId' },
  reply: Server,
  async run({ app, actor, param, input: { mode, confirm } }) {
    const server = await setWhitelistMode(app, actor, {
      server: param('serverId'),
      mode,
      confirmed: confirm,
    });
    return awaitCheck(app, server);
  },
});

const urls = defineRoute({
  method: 'get',
  path: '/server-instances/{serverId}/urls',
  summary: "Show the secret list addresses for the server's config",
  level: 'manager',
  input: NOTHING,
  spellings: { server: 'serverId' },
  reply: ListAddresses,
  run: ({ app, actor, param }) => serverAddresses(app, actor, { server: param('serverId') }),
});

const rotate = defineRoute({
  method: 'post',
  path: '/server-instances/{serverId}/rotate',
  summary: 'Replace the secret list addresses',
  level: 'manager',
  input: z.strictObject({ confirm: Confirm }),
  spellings: { server: 'serverId' },
  reply: ListAddresses,
  run: ({ app, actor, param, input }) =>
    rotateListToken(app, actor, { server: param('serverId'), confirmed: input.confirm }),
});

export const serverRoutes = [list, add, show, edit, remove, test, resync, whitelist, urls, rotate];
