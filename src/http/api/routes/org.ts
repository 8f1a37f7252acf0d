import { z } from '@hono/zod-openapi';
import { listAudit } from '../../../orgs/audit/list.ts';
import { KEY_LEVELS } from '../../../orgs/keys/authenticate.ts';
import { orgStatus } from '../../../sync/status.ts';
import { defineRoute, NOTHING } from '../route.ts';
import { Id, mapPage, PageQuery, PlayerText, pageOf, Time } from '../schemas.ts';
import { Server } from './servers.ts';

const AuditRow = z
  .object({
    id: z.string(),
    action: z.string(),
    resourceType: z.string(),
    resourceId: z.string(),
    details: z.record(z.string(), z.unknown()),
    source: z.enum(['discord', 'web', 'rest', 'system']),
    actorId: z.string().nullable().describe("A Discord id: for a key, its maker's."),
    apiKeyId: Id.nullable(),
    apiKeyName: z.string().nullable(),
    address: z.string().nullable().describe("The REST caller's. Hidden from viewer keys."),
    createdAt: Time,
  })
  .openapi('AuditRow');

const Past = z.string().optional().describe('A date, or a length of time ago such as 7d.');

const me = defineRoute({
  method: 'get',
  path: '/api/me',
  summary: "Show the key's community and level",
  level: 'viewer',
  input: NOTHING,
  reply: z.object({ orgId: Id, level: z.enum(KEY_LEVELS) }),
  run: async ({ actor }) => ({ orgId: actor.orgId, level: actor.key.level }),
});

const status = defineRoute({
  method: 'get',
  path: '/status',
  summary: 'Show how the servers stand, and what is waiting',
  level: 'viewer',
  input: NOTHING,
  reply: z.object({
    org: z.object({ id: Id, guildId: z.string(), name: z.string(), active: z.boolean() }),
    servers: z.array(z.object({ ...Server.shape, waiting: z.int(), failed: z.int() })),
    totals: z.object({
      activeBans: z.int(),
      pendingAppeals: z.int(),
      groups: z.int(),
      members: z.int(),
      linked: z.int(),
    }),
    undelivered: z
      .object({ count: z.int(), error: z.string().nullable() })
      .describe('Messages that Discord has not taken.'),
  }),
  run: ({ app, actor }) => orgStatus(app, actor),
});

const audit = defineRoute({
  method: 'get',
  path: '/audit',
  summary: 'List who changed what, newest first',
  level: 'viewer',
  input: PageQuery.extend({
    action: z.string().optional().describe('A whole action, or its start: ban matches every ban action.'),
    actorId: z.string().optional(),
    player: PlayerText.optional(),
    resourceId: z.string().optional(),
    since: Past,
    until: Past,
  }),
  reply: pageOf(AuditRow),
  run: async ({ app, actor, input }) =>
    mapPage(await listAudit(app, actor, input), (row) => ({ ...row, id: String(row.id) })),
});

export const orgRoutes = [me, status, audit];
