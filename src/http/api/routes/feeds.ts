import { z } from '@hono/zod-openapi';
import { listExemptions, setExemption } from '../../../bans/feeds/exempt.ts';
import { addFeed, listFeeds, removeFeed } from '../../../bans/feeds/manage.ts';
import { publishedAddress, publishFeed } from '../../../bans/feeds/publish.ts';
import { defineRoute, NOTHING } from '../route.ts';
import { Confirm, GameId, Id, PageQuery, pageOf, slicePage, Time } from '../schemas.ts';

const Mode = z.enum(['alert', 'enforce']);

const Feed = z
  .object({
    id: Id,
    name: z.string(),
    host: z.string().describe('The rest of its address is often a secret, and is never shown.'),
    mode: Mode,
    scope: z.string().nullable(),
    listed: z.int().describe('How many ids it lists.'),
    bans: z.int().describe('How many active bans it has here.'),
    skipped: z.int().describe('How many of its lines are mistyped, and so ban nobody.'),
    fetchedAt: Time.nullable(),
    lastError: z.string().nullable(),
    createdAt: Time,
  })
  .openapi('Feed');

const Effect = z.object({ banned: z.int(), changed: z.int(), lifted: z.int() });
const Exemption = Effect.extend({ ids: z.array(GameId) });
const Published = z.object({ url: z.string().nullable().describe('Null while the bans are not published.') });

const list = defineRoute({
  method: 'get',
  path: '/feeds',
  summary: 'List the ban feeds that are followed',
  level: 'viewer',
  input: PageQuery,
  reply: pageOf(Feed),
  run: async ({ app, actor, input }) => slicePage(await listFeeds(app, actor), input),
});

const add = defineRoute({
  method: 'post',
  path: '/feeds',
  summary: "Follow another community's ban list",
  level: 'manager',
  input: z.strictObject({
    name: z.string(),
    url: z.string(),
    mode: Mode.optional().describe('alert if left out.'),
    scope: z.string().nullish(),
    confirm: Confirm,
  }),
  status: 201,
  reply: Feed,
  run: ({ app, actor, input }) => addFeed(app, actor, { ...input, confirmed: input.confirm }),
});

const remove = defineRoute({
  method: 'delete',
  path: '/feeds/{feedId}',
  summary: 'Stop following a feed, and end its bans',
  level: 'manager',
  input: NOTHING,
  reply: Effect,
  run: ({ app, actor, param }) => removeFeed(app, actor, { feed: param('feedId'), confirmed: true }),
});

const exemptions = defineRoute({
  method: 'get',
  path: '/feed-exemptions',
  summary: 'List the ids that no feed applies to',
  level: 'viewer',
  input: PageQuery,
  reply: pageOf(GameId),
  run: async ({ app, actor, input }) => slicePage(await listExemptions(app, actor), input),
});

const exempt = defineRoute({
  method: 'put',
  path: '/feed-exemptions/{player}',
  summary: "Spare a player from every feed's bans and alerts",
  level: 'moderator',
  input: NOTHING,
  reply: Exemption,
  run: ({ app, actor, param }) => setExemption(app, actor, { player: param('player'), exempt: true }),
});

const unexempt = defineRoute({
  method: 'delete',
  path: '/feed-exemptions/{player}',
  summary: 'Make feeds apply to a player again',
  level: 'moderator',
  input: NOTHING,
  reply: Exemption,
  run: ({ app, actor, param }) => setExemption(app, actor, { player: param('player'), exempt: false }),
});

const published = defineRoute({
  method: 'get',
  path: '/published-feed/url',
  summary: 'Show the secret address at which others can follow our bans',
  level: 'manager',
  input: NOTHING,
  reply: Published,
  run: async ({ app, actor }) => ({ url: await publishedAddress(app, actor) }),
});

const publish = defineRoute({
  method: 'post',
  path: '/published-feed/url',
  summary: 'Publish our bans as a feed, give it a new address, or stop',
  level: 'manager',
  input: z.strictObject({ state: z.enum(['on', 'rotate', 'off']), confirm: Confirm }),
  reply: Published,
  run: async ({ app, actor, input }) => ({
    url: await publishFeed(app, actor, { ...input, confirmed: input.confirm }),
  }),
});

export const feedRoutes = [list, add, remove, exemptions, exempt, unexempt, published, publish];
