import { z } from '@hono/zod-openapi';
import { LEVELS } from '../../../access/levels.ts';
import { KEY_LEVELS } from '../../../orgs/keys/authenticate.ts';
import { listStaff, removeStaff, type StaffSubject, setStaff } from '../../../orgs/staff.ts';
import { defineRoute, NOTHING } from '../route.ts';
import { Confirm, PageQuery, pageOf, slicePage } from '../schemas.ts';

const Kind = z.enum(['role', 'user']);
const Staff = z.object({ kind: Kind, subjectId: z.string(), level: z.enum(KEY_LEVELS) }).openapi('Staff');
const Holds = z.enum(LEVELS).optional().describe("A user's level afterwards, which a role may make higher.");

const subject = (kind: z.output<typeof Kind>, id: string): StaffSubject =>
  kind === 'role' ? { roleId: id } : { userId: id };

const list = defineRoute({
  method: 'get',
  path: '/staff',
  summary: 'List the roles and members that were given a level',
  level: 'viewer',
  input: PageQuery,
  reply: pageOf(Staff).extend({ ownerId: z.string() }),
  async run({ app, actor, input }) {
    const { org, staff } = await listStaff(app, actor);
    return { ...slicePage(staff, input), ownerId: org.ownerId };
  },
});

const set = defineRoute({
  method: 'put',
  path: '/staff/{subjectId}',
  summary: 'Give a role or a member a level. Only the owner, in Discord, names or changes a manager',
  level: 'manager',
  input: z.strictObject({ kind: Kind, level: Staff.shape.level, confirm: Confirm }),
  spellings: { role: 'kind', user: 'kind' },
  reply: z.object({
    ...Staff.shape,
    holds: Holds,
    suspendedBy: z.array(z.int()).describe('The numbers of the bans that suspend the level.'),
  }),
  run: ({ app, actor, param, input: { kind, level, confirm } }) =>
    setStaff(app, actor, { ...subject(kind, param('subjectId')), level, confirmed: confirm }),
});

const remove = defineRoute({
  method: 'delete',
  path: '/staff/{subjectId}',
  summary: 'Take a level away, with the keys and groups of those who are left with none',
  level: 'manager',
  input: NOTHING,
  reply: z.object({
    ...Staff.shape,
    level: Staff.shape.level.optional(),
    holds: Holds,
    taken: z.array(z.string()).describe('What else ended, in words.'),
  }),
  async run({ app, actor, param }) {
    const id = param('subjectId');
    const named = (await listStaff(app, actor)).staff.find(({ subjectId }) => subjectId === id);
    return removeStaff(app, actor, { ...subject(named?.kind ?? 'user', id), confirmed: true });
  },
});

export const staffRoutes = [list, set, remove];
