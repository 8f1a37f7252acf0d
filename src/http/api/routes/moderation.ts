import { z } from '@hono/zod-openapi';
import { getBan } from '../../../bans/detail.ts';
import { playerHistory } from '../../../bans/history.ts';
import { markMistake } from '../../../bans/mistake.ts';
import { kickPlayer, warnPlayer } from '../../../bans/sanctions/issue.ts';
import type { SanctionDetail } from '../../../bans/sanctions/queries.ts';
import { ordersIn, orderText } from '../../../bans/sanctions/wording.ts';
import { addWatch, listWatches, removeWatch } from '../../../bans/watchlist/manage.ts';
import { defineRoute, NOTHING, type Route } from '../route.ts';
import {
  Duration,
  Expiry,
  GameId,
  hasOneEnd,
  Id,
  IdentifierType,
  mapPage,
  PageQuery,
  pageOf,
  Time,
  TWO_ENDS,
} from '../schemas.ts';
import { Ban, banJson } from './ban-shapes.ts';

const OnePlayer = z.string().describe("A game id in any form, a Discord id, or a player's id.");

const about = {
  id: Id,
  identifierType: IdentifierType,
  identifierValue: z.string(),
  playerName: z.string().nullable(),
  createdById: z.string().nullable().describe('A Discord id.'),
  createdAt: Time,
};

const Sanction = z
  .object({
    ...about,
    kind: z.enum(['kick', 'warn']),
    reason: z.string().describe('The player sees it.'),
    done: z.boolean().describe('Some game kicked them, or showed them the warning.'),
    dm: z.enum(['pending', 'sent', 'closed']).nullable().describe('Null when there is nobody to tell.'),
    servers: z.array(
      z.object({
        serverInstanceId: Id.nullable().describe('Null once the server is removed.'),
        serverName: z.string(),
        state: z
          .string()
          .describe('done, absent, failed, unconfirmed, unreachable, no_console or unsupported.'),
        message: z.string(),
      }),
    ),
  })
  .openapi('Sanction');

const Watch = z
  .object({ ...about, note: z.string().nullable(), expiresAt: Time.nullable().describe('Null is never.') })
  .openapi('Watch');

function sanctionJson(sanction: SanctionDetail): z.input<typeof Sanction> {
  return {
    ...sanction,
    done: ordersIn(sanction, 'done').length > 0,
    servers: sanction.orders.map((order) => ({
      ...order,
      serverInstanceId: order.serverId,
      message: orderText(sanction.kind, order),
    })),
  };
}

function sanctionRoute(path: string, summary: string, issue: typeof kickPlayer): Route {
  return defineRoute({
    method: 'post',
    path,
    summary,
    level: 'moderator',
    input: z.strictObject({ player: OnePlayer, reason: z.string().describe('The player sees it.') }),
    status: 201,
    reply: z.object({
      ...Sanction.shape,
      leftOut: z.array(GameId).describe("Ids that the member only claimed, which may be a stranger's."),
    }),
    async run({ app, actor, input }) {
      const result = await issue(app, actor, input);
      return { ...sanctionJson(result), leftOut: result.leftOut };
    },
  });
}

const history = defineRoute({
  method: 'get',
  path: '/players/{player}/history',
  summary: "List a player's bans, kicks and warnings, newest first",
  level: 'viewer',
  input: PageQuery,
  reply: pageOf(
    z.object({ at: Time, ban: z.union([Ban, z.null()]), sanction: z.union([Sanction, z.null()]) }),
  ),
  run: async ({ app, actor, param, input }) =>
    mapPage(
      await playerHistory(app, actor, { ...input, player: param('player') }),
      ({ at, ban, sanction }) => ({
        at,
        ban: ban ? banJson(ban) : null,
        sanction: sanction ? sanctionJson(sanction) : null,
      }),
    ),
});

const watchlist = defineRoute({
  method: 'get',
  path: '/watches',
  summary: 'List the watchlist, newest first',
  level: 'viewer',
  input: PageQuery.extend({ player: OnePlayer.optional() }),
  reply: pageOf(Watch),
  run: ({ app, actor, input }) => listWatches(app, actor, input),
});

const watch = defineRoute({
  method: 'post',
  path: '/watches',
  summary: 'Watch a player, or change their watch. What is left out stays as it is',
  level: 'moderator',
  input: z
    .strictObject({ player: OnePlayer, note: z.string().nullish(), expiresAt: Expiry, duration: Duration })
    .refine(hasOneEnd, TWO_ENDS),
  status: 201,
  reply: Watch,
  run: ({ app, actor, input }) => addWatch(app, actor, input),
});

const unwatch = defineRoute({
  method: 'delete',
  path: '/players/{player}/watch',
  summary: 'Take a player off the watchlist',
  level: 'moderator',
  input: NOTHING,
  reply: z.object({ removed: z.array(Watch) }),
  run: async ({ app, actor, param }) => ({
    removed: await removeWatch(app, actor, { player: param('player') }),
  }),
});

function mistakeRoute(method: 'put' | 'delete', summary: string): Route {
  return defineRoute({
    method,
    path: '/bans/{id}/mistake',
    summary,
    level: 'moderator',
    input: NOTHING,
    reply: Ban,
    async run({ app, actor, param }) {
      const banId = param('id');
      await markMistake(app, actor, { banId, mistake: method === 'put' });
      return banJson(await getBan(app, actor, { banId }));
    },
  });
}

export const moderationRoutes = [
  sanctionRoute(
    '/kicks',
    'Kick a player from whichever server they are on. It is never sent later',
    kickPlayer,
  ),
  sanctionRoute('/warnings', 'Warn a player, in game and by DM', warnPlayer),
  history,
  watchlist,
  watch,
  unwatch,
  mistakeRoute('put', 'Mark an ended ban as a mistake, which counts on no ladder'),
  mistakeRoute('delete', 'Take that mark off'),
];
