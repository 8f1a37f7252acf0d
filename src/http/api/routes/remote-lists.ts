import { z } from '@hono/zod-openapi';
import { showGroup } from '../../../whitelist/groups/summary.ts';
import { importGroup, stopImport } from '../../../whitelist/remote/follow.ts';
import { defineRoute, NOTHING } from '../route.ts';
import { Confirm } from '../schemas.ts';
import { changeGroup, Group } from './group-shapes.ts';

const follow = defineRoute({
  method: 'post',
  path: '/groups/{groupId}/import',
  summary: 'Have a group follow a remote admin list or, with no body, fetch its list again now',
  level: 'manager',
  input: z.strictObject({
    url: z.string().optional(),
    remoteGroup: z.string().optional().describe('Take only the members of this group of the list.'),
    confirm: Confirm,
  }),
  spellings: { 'remote group': 'remoteGroup', 'remote-group': 'remoteGroup' },
  reply: z.object({
    added: z.int(),
    removed: z.int(),
    skipped: z.int().describe('Lines of the list that could not be read.'),
    group: Group,
  }),
  async run({ app, actor, param, input }) {
    const group = param('groupId');
    const counts = await importGroup(app, actor, { ...input, group, confirmed: input.confirm });
    return { ...counts, group: await showGroup(app, actor, { group }) };
  },
});

const stop = defineRoute({
  method: 'delete',
  path: '/groups/{groupId}/import',
  summary: 'Stop following the remote list, and take out the members that it brought',
  level: 'manager',
  input: NOTHING,
  reply: Group,
  run: ({ param, ...call }) => changeGroup(call, stopImport, { group: param('groupId'), confirmed: true }),
});

export const remoteListRoutes = [follow, stop];
