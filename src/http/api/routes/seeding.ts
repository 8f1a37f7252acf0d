import { z } from '@hono/zod-openapi';
import { getSeeding, setSeeding, stopSeeding } from '../../../whitelist/seeding/rule.ts';
import { defineRoute, NOTHING } from '../route.ts';
import { Confirm, Id } from '../schemas.ts';

const Seeding = z
  .object({
    rule: z
      .object({
        groupId: Id,
        groupName: z.string(),
        belowPlayers: z.int(),
        minutesNeeded: z.int(),
        rewardMinutes: z.int(),
      })
      .nullable()
      .describe('Null while seeding earns nothing.'),
  })
  .openapi('Seeding');

const show = defineRoute({
  method: 'get',
  path: '/seeding',
  summary: 'Show what seeding earns',
  level: 'viewer',
  input: NOTHING,
  reply: Seeding,
  run: async ({ app, actor }) => ({ rule: (await getSeeding(app, actor)) ?? null }),
});

const set = defineRoute({
  method: 'put',
  path: '/seeding',
  summary: 'Reward time played on a quiet server with time in a group',
  level: 'manager',
  input: z.strictObject({
    group: z.string().describe('Its name or id.'),
    below: z.int().min(2).max(500).describe('Time counts while a server has fewer players than this.'),
    playtime: z.string().describe('How long they must play for each reward, such as 3h.'),
    reward: z.string().describe('How long each reward lasts, such as 7d.'),
    confirm: Confirm,
  }),
  reply: Seeding,
  run: async ({ app, actor, input }) => ({
    rule: await setSeeding(app, actor, { ...input, confirmed: input.confirm }),
  }),
});

const stop = defineRoute({
  method: 'delete',
  path: '/seeding',
  summary: 'Stop rewarding seeders. Rewards already earned run their course',
  level: 'manager',
  input: NOTHING,
  reply: Seeding,
  async run({ app, actor }) {
    await stopSeeding(app, actor);
    return { rule: null };
  },
});

export const seedingRoutes = [show, set, stop];
