import { z } from '@hono/zod-openapi';
import { addMember } from '../../../whitelist/groups/manual.ts';
import { listMembers } from '../../../whitelist/groups/member-list.ts';
import { removeMember } from '../../../whitelist/groups/remove.ts';
import { linkRole, unlinkRole } from '../../../whitelist/groups/role-links.ts';
import { defineRoute, NOTHING } from '../route.ts';
import {
  Confirm,
  Duration,
  Expiry,
  GameId,
  hasOneEnd,
  Id,
  PageQuery,
  pageOf,
  Time,
  TWO_ENDS,
} from '../schemas.ts';
import { changeGroup, Group, Source, State } from './group-shapes.ts';

const Member = z
  .object({
    playerId: Id,
    discordId: z.string().nullable(),
    name: z.string(),
    ids: z.array(GameId).describe('The game ids that it grants, or would.'),
    source: Source,
    state: State,
    expiresAt: Time.nullable(),
    obstacle: z.string().nullable().describe('Why they are not on the list, such as banned or no_link.'),
  })
  .openapi('Member');

const list = defineRoute({
  method: 'get',
  path: '/groups/{groupId}/members',
  summary: "List a group's memberships, oldest first. A player has one for each source",
  level: 'viewer',
  input: PageQuery.extend({ state: State.optional().describe('Seated and waiting ones if left out.') }),
  reply: pageOf(Member),
  run: ({ app, actor, param, input }) => listMembers(app, actor, { ...input, group: param('groupId') }),
});

const add = defineRoute({
  method: 'post',
  path: '/groups/{groupId}/members',
  summary: 'Add a player by hand, or set a new end for one who was',
  level: 'manager',
  input: z
    .strictObject({
      player: z.string().describe('A game id in any form, or a Discord id.'),
      expiresAt: Expiry,
      duration: Duration,
    })
    .refine(hasOneEnd, TWO_ENDS),
  status: 201,
  reply: z.object({
    ...Member.shape,
    previousExpiresAt: Time.nullable()
      .optional()
      .describe('The end that this replaced. Null if they were in for good, and absent if they are new.'),
  }),
  async run({ app, actor, param, input }) {
    const { member, previousEnd } = await addMember(app, actor, { ...input, group: param('groupId') });
    return { ...member, previousExpiresAt: previousEnd };
  },
});

const remove = defineRoute({
  method: 'delete',
  path: '/groups/{groupId}/members/{player}',
  summary: 'Remove a player, named by a game id or a Discord id',
  level: 'manager',
  input: NOTHING,
  reply: z.object({ keptBy: z.array(Source).describe('The sources by which they are still in the group.') }),
  run: ({ app, actor, param }) =>
    removeMember(app, actor, { group: param('groupId'), player: param('player') }),
});

const link = defineRoute({
  method: 'put',
  path: '/groups/{groupId}/roles/{roleId}',
  summary: "Put a Discord role's holders in a group",
  level: 'manager',
  input: z.strictObject({ confirm: Confirm }),
  reply: Group,
  run: ({ param, input, ...call }) =>
    changeGroup(call, linkRole, {
      group: param('groupId'),
      roleId: param('roleId'),
      confirmed: input.confirm,
    }),
});

const unlink = defineRoute({
  method: 'delete',
  path: '/groups/{groupId}/roles/{roleId}',
  summary: 'Unlink a Discord role from a group',
  level: 'manager',
  input: NOTHING,
  reply: Group,
  run: ({ param, ...call }) =>
    changeGroup(call, unlinkRole, { group: param('groupId'), roleId: param('roleId') }),
});

export const memberRoutes = [list, add, remove, link, unlink];
