import { z } from '@hono/zod-openapi';
import { deleteTemplate, listTemplates, saveTemplate } from '../../../bans/templates.ts';
import { templateInPath } from '../path-ids.ts';
import { defineRoute, NOTHING } from '../route.ts';
import { Confirm, Id, PageQuery, pageOf, slicePage } from '../schemas.ts';

const Ladder = z.array(z.string()).describe('A step for each offence, such as ["1d", "7d", "permanent"].');
const Template = z.object({ id: Id, reason: z.string(), ladder: Ladder }).openapi('Template');

const list = defineRoute({
  method: 'get',
  path: '/templates',
  summary: 'List the templates',
  level: 'viewer',
  input: PageQuery,
  reply: pageOf(Template),
  run: async ({ app, actor, input }) => slicePage(await listTemplates(app, actor), input),
});

const save = defineRoute({
  method: 'post',
  path: '/templates',
  summary: 'Make a template, in place of any with that reason',
  level: 'manager',
  input: z.strictObject({ reason: z.string(), ladder: Ladder, confirm: Confirm }),
  status: 201,
  reply: Template,
  run: ({ app, actor, input: { reason, ladder, confirm } }) =>
    // The last comma keeps a single step such as "1d 12h" from being split at its space.
    saveTemplate(app, actor, { reason, ladder: `${ladder.join(', ')},`, confirmed: confirm }),
});

const remove = defineRoute({
  method: 'delete',
  path: '/templates/{templateId}',
  summary: 'Delete a template. Bans that used it stay',
  level: 'manager',
  input: NOTHING,
  reply: Template,
  run: async ({ app, actor, param }) =>
    deleteTemplate(app, actor, await templateInPath(app, actor, param('templateId'))),
});

export const templateRoutes = [list, save, remove];
