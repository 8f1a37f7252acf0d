import { z } from '@hono/zod-openapi';
import { createTag, deleteTag, listTags, renameTag, tagGroup } from '../../../whitelist/groups/tags.ts';
import { tagInPath } from '../path-ids.ts';
import { defineRoute, NOTHING } from '../route.ts';
import { PageQuery, pageOf, slicePage } from '../schemas.ts';
import { changeGroup, Group, Named } from './group-shapes.ts';

const Tag = z
  .object({
    ...Named.shape,
    groups: z.array(Named),
    listUrl: z.string().describe('One admin list of all its groups.'),
  })
  .openapi('Tag');

const Name = z.strictObject({ name: z.string() });

const list = defineRoute({
  method: 'get',
  path: '/tags',
  summary: 'List the tags',
  level: 'viewer',
  input: PageQuery,
  reply: pageOf(Tag),
  run: async ({ app, actor, input }) => slicePage(await listTags(app, actor), input),
});

const create = defineRoute({
  method: 'post',
  path: '/tags',
  summary: 'Make a tag',
  level: 'manager',
  input: Name,
  status: 201,
  reply: Tag,
  run: ({ app, actor, input }) => createTag(app, actor, input),
});

const show = defineRoute({
  method: 'get',
  path: '/tags/{tagId}',
  summary: 'Show a tag',
  level: 'viewer',
  input: NOTHING,
  reply: Tag,
  run: ({ app, actor, param }) => tagInPath(app, actor, param('tagId')),
});

const rename = defineRoute({
  method: 'patch',
  path: '/tags/{tagId}',
  summary: 'Rename a tag',
  level: 'manager',
  input: Name,
  reply: Tag,
  run: ({ app, actor, param, input }) => renameTag(app, actor, { ...input, tag: param('tagId') }),
});

const remove = defineRoute({
  method: 'delete',
  path: '/tags/{tagId}',
  summary: 'Delete a tag. Its groups stay',
  level: 'manager',
  input: NOTHING,
  reply: Named,
  run: ({ app, actor, param }) => deleteTag(app, actor, { tag: param('tagId'), confirmed: true }),
});

const attach = defineRoute({
  method: 'put',
  path: '/groups/{groupId}/tags/{tagId}',
  summary: 'Put a tag on a group',
  level: 'manager',
  input: NOTHING,
  reply: Group,
  run: ({ param, ...call }) => changeGroup(call, tagGroup, { group: param('groupId'), tag: param('tagId') }),
});

const detach = defineRoute({
  method: 'delete',
  path: '/groups/{groupId}/tags/{tagId}',
  summary: 'Take a tag off a group',
  level: 'manager',
  input: NOTHING,
  reply: Group,
  run: ({ param, ...call }) =>
    changeGroup(call, tagGroup, { group: param('groupId'), tag: param('tagId'), remove: true }),
});

export const tagRoutes = [list, create, show, rename, remove, attach, detach];
