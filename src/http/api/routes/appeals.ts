import { z } from '@hono/zod-openapi';
import { decideAppeal } from '../../../bans/appeals/decide.ts';
import { getAppeal, listAppeals, type Appeal as StoredAppeal } from '../../../bans/appeals/queries.ts';
import { defineRoute, NOTHING } from '../route.ts';
import { Duration, Id, PageQuery, pageOf, Time } from '../schemas.ts';

const Status = z.enum(['pending', 'approved', 'reduced', 'rejected', 'closed']);

const Appeal = z
  .object({
    id: Id,
    banId: Id,
    ban: z.object({ number: z.int(), reason: z.string(), expiresAt: Time.nullable() }),
    discordId: z.string().describe('Empty for an appeal that was made on the appeal page.'),
    steamId: z.string().nullable().describe('Who signed in, for an appeal that was made on the appeal page.'),
    text: z.string(),
    status: Status.describe('closed means that the ban ended first.'),
    createdAt: Time,
    decidedAt: Time.nullable(),
    decidedById: z.string().nullable(),
    decisionReason: z.string().nullable(),
  })
  .openapi('Appeal');

/** Clients rely on `discordId` being a string. */
const toAppeal = (appeal: StoredAppeal): z.input<typeof Appeal> => ({
  ...appeal,
  discordId: appeal.discordId ?? '',
});

const list = defineRoute({
  method: 'get',
  path: '/appeals',
  summary: 'List appeals, newest first',
  level: 'viewer',
  input: PageQuery.extend({ status: z.enum([...Status.options, 'all']).default('all') }),
  reply: pageOf(Appeal),
  async run({ app, actor, input }) {
    const page = await listAppeals(app, actor, input);
    return { ...page, items: page.items.map(toAppeal) };
  },
});

const show = defineRoute({
  method: 'get',
  path: '/appeals/{appealId}',
  summary: 'Show an appeal',
  level: 'viewer',
  input: NOTHING,
  reply: Appeal,
  run: ({ app, actor, param }) => getAppeal(app, actor, { appealId: param('appealId') }).then(toAppeal),
});

const decide = defineRoute({
  method: 'post',
  path: '/appeals/{appealId}/decision',
  summary: 'Approve an appeal and lift its ban, reduce the ban, or reject the appeal',
  level: 'moderator',
  input: z.strictObject({
    decision: z.enum(['approve', 'reduce', 'reject']),
    reason: z.string().describe('The player sees it.'),
    duration: Duration.describe('For reduce: the new length, from now.'),
  }),
  reply: Appeal,
  run: ({ app, actor, param, input }) =>
    decideAppeal(app, actor, { ...input, appealId: param('appealId') }).then(toAppeal),
});

export const appealRoutes = [list, show, decide];
