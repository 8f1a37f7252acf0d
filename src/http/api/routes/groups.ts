import { z } from '@hono/zod-openapi';
import { createGroup } from '../../../whitelist/groups/create.ts';
import { deleteGroup, editGroup } from '../../../whitelist/groups/edit.ts';
import { setModerator, transferGroup } from '../../../whitelist/groups/moderators.ts';
import { listGroups } from '../../../whitelist/groups/role-links.ts';
import { showGroup } from '../../../whitelist/groups/summary.ts';
import { defineRoute, NOTHING } from '../route.ts';
import { Confirm, DiscordId, PageQuery, pageOf, slicePage } from '../schemas.ts';
import { changeGroup, Group, GroupSummary } from './group-shapes.ts';

const list = defineRoute({
  method: 'get',
  path: '/groups',
  summary: 'List the groups',
  level: 'viewer',
  input: PageQuery,
  reply: pageOf(GroupSummary),
  run: async ({ app, actor, input }) => slicePage(await listGroups(app, actor), input),
});

const create = defineRoute({
  method: 'post',
  path: '/groups',
  summary: 'Make a group, which gives a reserved slot on every server',
  level: 'manager',
  input: z.strictObject({ name: z.string() }),
  status: 201,
  reply: Group,
  async run({ app, actor, input }) {
    const { id } = await createGroup(app, actor, input);
    return showGroup(app, actor, { group: id });
  },
});

const show = defineRoute({
  method: 'get',
  path: '/groups/{groupId}',
  summary: 'Show a group',
  level: 'viewer',
  input: NOTHING,
  reply: Group,
  run: ({ app, actor, param }) => showGroup(app, actor, { group: param('groupId') }),
});

const edit = defineRoute({
  method: 'patch',
  path: '/groups/{groupId}',
  summary: 'Change a group',
  level: 'manager',
  input: z.strictObject({
    name: z.string().optional(),
    note: z.string().nullish(),
    active: z.boolean().optional(),
    scope: z.string().nullish().describe('Null is every server.'),
    permissions: z.array(z.string()).optional().describe('They replace the ones that it has.'),
    slots: z.int().nullish().describe('Null or 0 is no limit.'),
    confirm: Confirm,
  }),
  reply: Group,
  run: ({ param, input, ...call }) =>
    changeGroup(call, editGroup, { ...input, group: param('groupId'), confirmed: input.confirm }),
});

const remove = defineRoute({
  method: 'delete',
  path: '/groups/{groupId}',
  summary: 'Delete a group, with its memberships',
  level: 'manager',
  input: NOTHING,
  reply: Group,
  async run({ app, actor, param }) {
    const group = await showGroup(app, actor, { group: param('groupId') });
    await deleteGroup(app, actor, { group: group.id, confirmed: true });
    return group;
  },
});

const transfer = defineRoute({
  method: 'put',
  path: '/groups/{groupId}/owner',
  summary: 'Give a group a new owner',
  level: 'manager',
  input: z.strictObject({ discordId: DiscordId, confirm: Confirm }),
  reply: Group,
  run: ({ param, input, ...call }) =>
    changeGroup(call, transferGroup, { ...input, group: param('groupId'), confirmed: input.confirm }),
});

const Right = z.boolean().optional();

const appoint = defineRoute({
  method: 'put',
  path: '/groups/{groupId}/moderators/{discordId}',
  summary: "Set a moderator's rights. One left out stays; with none named, a new moderator gets members",
  level: 'manager',
  input: z.strictObject({ members: Right, moderators: Right, import: Right, confirm: Confirm }),
  reply: Group,
  run: ({ param, input: { confirm, ...rights }, ...call }) =>
    changeGroup(call, setModerator, {
      group: param('groupId'),
      discordId: param('discordId'),
      rights,
      confirmed: confirm,
    }),
});

const dismiss = defineRoute({
  method: 'delete',
  path: '/groups/{groupId}/moderators/{discordId}',
  summary: "Remove a group's moderator",
  level: 'manager',
  input: NOTHING,
  reply: Group,
  run: ({ param, ...call }) =>
    changeGroup(call, setModerator, { group: param('groupId'), discordId: param('discordId'), remove: true }),
});

export const groupRoutes = [list, create, show, edit, remove, transfer, appoint, dismiss];
