import { z } from '@hono/zod-openapi';
import { createBans } from '../../../bans/create.ts';
import { getBan } from '../../../bans/detail.ts';
import { editBan } from '../../../bans/edit.ts';
import { liftBan } from '../../../bans/lift.ts';
import { checkBan, listBans } from '../../../bans/list.ts';
import { resyncBan } from '../../../bans/resync.ts';
import { takeOffBan } from '../../../bans/take-off.ts';
import { isGameId, parseTyped } from '../../../identifiers/parse.ts';
import { invalid, notFound } from '../../../platform/errors.ts';
import { readBareId } from '../../../players/bare-ids.ts';
import { DuplicateBan } from '../errors.ts';
import { identifierInPath } from '../path-ids.ts';
import { defineRoute, NOTHING } from '../route.ts';
import {
  Confirm,
  Duration,
  Expiry,
  Flag,
  hasOneEnd,
  IdentifierType,
  mapPage,
  PageQuery,
  PlayerText,
  pageOf,
  TWO_ENDS,
} from '../schemas.ts';
import { Ban, banJson } from './ban-shapes.ts';

const ServerIds = z
  .array(z.string())
  .min(1, 'This is empty. Leave it out to mean every server.')
  .max(100)
  .nullish();

const list = defineRoute({
  method: 'get',
  path: '/bans',
  summary: 'List bans, newest first',
  level: 'viewer',
  input: PageQuery.extend({
    status: z
      .enum(['active', 'expired', 'lifted', 'waiting', 'all'])
      .default('all')
      .describe('waiting is a ban or unban that some server has not confirmed.'),
    player: PlayerText.optional(),
    serverInstanceId: z.string().optional(),
  }),
  reply: pageOf(Ban),
  run: async ({ app, actor, input }) =>
    mapPage(await listBans(app, actor, { ...input, server: input.serverInstanceId }), banJson),
});

const create = defineRoute({
  method: 'post',
  path: '/bans',
  summary: 'Ban a player',
  level: 'moderator',
  input: z
    .strictObject({
      identifierType: IdentifierType,
      identifierValue: z.string(),
      reason: z.string().nullish().describe('The player sees it.'),
      expiresAt: Expiry,
      duration: Duration,
      scope: z.string().nullish().describe('A game, a label or a server. Every server if left out.'),
      serverInstanceIds: ServerIds,
      note: z.string().nullish().describe('For staff only.'),
      shadow: z.boolean().optional().describe('No kick: they only lose whitelist and admin rights.'),
      discord: z.boolean().optional().describe('Ban a discord_id from the Discord too.'),
      replace: z.boolean().optional().describe('Take the place of the ban that this would duplicate.'),
      confirm: Confirm,
    })
    .refine(hasOneEnd, TWO_ENDS),
  spellings: { player: 'identifierValue' },
  status: 201,
  reply: Ban,
  async run({ app, actor, input }) {
    const parsed = parseTyped(input.identifierType, input.identifierValue);
    if (!parsed.ok) throw invalid('identifierValue', parsed.problem);
    const { created, existing } = await createBans(app, actor, {
      ...input,
      player: parsed.identifier,
      reason: input.reason?.trim() || 'No reason given',
      serverIds: input.serverInstanceIds ?? undefined,
      confirmed: input.confirm,
    });
    if (existing[0]) throw new DuplicateBan(existing[0]);
    return banJson(await getBan(app, actor, { banId: created[0]?.id ?? '' }));
  },
});

const show = defineRoute({
  method: 'get',
  path: '/bans/{id}',
  summary: 'Show a ban, and how it stands on each server',
  level: 'viewer',
  input: NOTHING,
  reply: Ban,
  run: async ({ app, actor, param }) => banJson(await getBan(app, actor, { banId: param('id') })),
});

const edit = defineRoute({
  method: 'patch',
  path: '/bans/{id}',
  summary: 'Change an active ban',
  level: 'moderator',
  input: z
    .strictObject({
      reason: z.string().optional(),
      expiresAt: Expiry,
      duration: Duration,
      note: z.string().nullish(),
      evidence: z.array(z.string()).optional().describe('Links. They replace the ones that it has.'),
    })
    .refine(hasOneEnd, TWO_ENDS),
  reply: Ban,
  async run({ app, actor, param, input }) {
    const banId = param('id');
    await editBan(app, actor, { ...input, banId });
    return banJson(await getBan(app, actor, { banId }));
  },
});

const lift = defineRoute({
  method: 'delete',
  path: '/bans/{id}',
  summary: 'Lift a ban. It stays in the history',
  level: 'moderator',
  input: z.strictObject({
    reason: z.string().optional(),
    mistake: Flag.describe('It should never have been made, and counts on no ladder.'),
    keepOnServers: Flag.describe('Each server keeps it as a server-only ban.'),
  }),
  reply: Ban,
  async run({ app, actor, param, input }) {
    const banId = param('id');
    await liftBan(app, actor, { ...input, banId });
    return banJson(await getBan(app, actor, { banId }));
  },
});

const takeOff = defineRoute({
  method: 'delete',
  path: '/bans/{id}/covers/{identifier}',
  summary: 'Take one game account off an account ban',
  spellings: { id: 'identifier' },
  level: 'moderator',
  input: NOTHING,
  reply: Ban,
  async run({ app, actor, param }) {
    const banId = param('id');
    const typed = param('identifier');
    const id = (await readBareId(app.db, actor.orgId, typed)) ?? identifierInPath(typed);
    if (!isGameId(id)) throw notFound("That is not a game id. The ban's covers lists the ones that it has.");
    await takeOffBan(app, actor, { banId, id, confirmed: true });
    return banJson(await getBan(app, actor, { banId }));
  },
});

const resync = defineRoute({
  method: 'post',
  path: '/bans/{id}/sync',
  summary: 'Send a ban, or its removal, to its servers again',
  level: 'moderator',
  input: z.strictObject({ serverInstanceIds: ServerIds }),
  reply: Ban,
  async run({ app, actor, param, input }) {
    const banId = param('id');
    await resyncBan(app, actor, { banId, servers: input.serverInstanceIds ?? undefined });
    return banJson(await getBan(app, actor, { banId }));
  },
});

const check = defineRoute({
  method: 'get',
  path: '/ban-check',
  summary: 'Ask whether a player is banned, counting account and range bans',
  level: 'viewer',
  input: z.strictObject({
    identifier: PlayerText,
    scope: z.string().optional().describe('A game, a label or a server. Any ban counts if left out.'),
  }),
  reply: z.object({ banned: z.boolean(), ban: z.union([Ban, z.null()]) }),
  async run({ app, actor, input }) {
    const ban = await checkBan(app, actor, input);
    return { banned: ban !== undefined, ban: ban ? banJson(ban) : null };
  },
});

export const banRoutes = [list, create, show, edit, lift, takeOff, resync, check];
