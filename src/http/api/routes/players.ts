import { z } from '@hono/zod-openapi';
import type { Actor } from '../../../access/actor.ts';
import type { App } from '../../../db/app.ts';
import { linkPlayer, unlinkPlayer } from '../../../linking/by-staff.ts';
import { forgetPlayer } from '../../../linking/forget/forget.ts';
import { getPlayer } from '../../../linking/profile.ts';
import { notFound } from '../../../platform/errors.ts';
import { listPlayers } from '../../../players/list.ts';
import { notePlayer } from '../../../players/notes.ts';
import { defineRoute, NOTHING } from '../route.ts';
import { Confirm, Country, Flag, GameId, Id, PageQuery, pageOf, Time } from '../schemas.ts';
import { Source, State } from './group-shapes.ts';

const Account = z.object({
  ids: z.array(GameId),
  verified: z.boolean(),
  name: z.string().nullable(),
  note: z.string().nullable(),
  online: z.boolean(),
  lastSeenAt: Time.nullable(),
  lastServerName: z.string().nullable(),
});

const PlayerSummary = z
  .object({
    id: Id,
    discordId: z.string().nullable(),
    username: z.string().nullable(),
    note: z.string().nullable(),
    accounts: z.array(Account),
    createdAt: Time,
  })
  .openapi('PlayerSummary');

const Player = z
  .object({
    ...PlayerSummary.shape,
    groups: z.array(
      z.object({
        groupId: Id,
        groupName: z.string(),
        source: Source,
        state: State,
        expiresAt: Time.nullable(),
        queuePlace: z.int().nullable(),
      }),
    ),
    servers: z.array(
      z.object({
        serverInstanceId: Id,
        serverName: z.string(),
        verdict: z.string().describe('whitelisted, or why not, such as no_group, banned or not_fetched.'),
        groups: z.array(z.string()),
      }),
    ),
    formerNames: z.array(z.object({ name: z.string(), firstSeenAt: Time.nullable(), lastSeenAt: Time })),
    addresses: z
      .array(z.object({ address: z.string(), lastSeenAt: Time, country: Country }))
      .nullable()
      .describe('Null for a viewer key.'),
    alts: z
      .array(z.object({ player: PlayerSummary, addresses: z.array(z.string()) }))
      .nullable()
      .describe('Others seen at the same addresses: a hint, not proof. Null for a viewer key.'),
  })
  .openapi('Player');

async function playerJson(app: App, actor: Actor, named: string): Promise<z.input<typeof Player>> {
  const { player, servers, ...profile } = await getPlayer(app, actor, { player: named });
  if (!player)
    throw notFound('This community has no record of that player. ban-check says if they are banned.');
  return {
    ...player,
    ...profile,
    servers: servers.map((each) => ({ ...each, serverInstanceId: each.serverId })),
  };
}

const list = defineRoute({
  method: 'get',
  path: '/players',
  summary: 'List or search the players, newest first',
  level: 'viewer',
  input: PageQuery.extend({
    search: z
      .string()
      .optional()
      .describe('Part of a present or former name, or any id. From a moderator key, an address too.'),
    online: Flag,
    linked: Flag.describe('Whether they are a Discord member with a game account.'),
  }),
  reply: pageOf(PlayerSummary),
  run: ({ app, actor, input }) => listPlayers(app, actor, input),
});

const show = defineRoute({
  method: 'get',
  path: '/players/{player}',
  summary: 'Show a player, named by their id, a game id or a Discord id, and where they are whitelisted',
  level: 'viewer',
  input: NOTHING,
  reply: Player,
  run: ({ app, actor, param }) => playerJson(app, actor, param('player')),
});

const note = defineRoute({
  method: 'patch',
  path: '/players/{player}',
  summary: "Set the staff's note. Named by a game id, it stays with that account",
  level: 'moderator',
  input: z.strictObject({ note: z.string().nullable() }),
  reply: Player,
  async run({ app, actor, param, input }) {
    const { playerId } = await notePlayer(app, actor, { ...input, player: param('player') });
    return playerJson(app, actor, playerId);
  },
});

const forget = defineRoute({
  method: 'delete',
  path: '/players/{player}',
  summary: 'Erase what is stored about a player. Their active bans stay',
  level: 'manager',
  input: NOTHING,
  reply: z.object({
    activeBans: z.array(z.int()).describe('The numbers of the bans that keep their ids until they end.'),
    unsyncedBans: z.array(z.int()).describe('Those that keep them until every server has the unban.'),
  }),
  run: ({ app, actor, param }) => forgetPlayer(app, actor, { player: param('player'), confirmed: true }),
});

const link = defineRoute({
  method: 'post',
  path: '/players/{player}/links',
  summary: 'Link a game id to a Discord member',
  level: 'manager',
  input: z.strictObject({
    identifier: z.string().describe('A game id in any form.'),
    verified: z.boolean().optional().describe('You vouch that it is theirs.'),
    confirm: Confirm,
  }),
  spellings: { id: 'identifier' },
  status: 201,
  reply: Player,
  async run({ app, actor, param, input: { identifier, verified, confirm } }) {
    const link = { player: param('player'), id: identifier, verified, confirmed: confirm };
    return playerJson(app, actor, (await linkPlayer(app, actor, link)).playerId);
  },
});

const unlink = defineRoute({
  method: 'delete',
  path: '/players/{player}/links',
  summary: "Unlink the account that a game id names, or all of a member's",
  level: 'manager',
  input: NOTHING,
  reply: z.object({ discordId: z.string(), ids: z.array(GameId) }),
  run: ({ app, actor, param }) => unlinkPlayer(app, actor, { player: param('player') }),
});

export const playerRoutes = [list, show, note, forget, link, unlink];
