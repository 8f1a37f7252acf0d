import { z } from '@hono/zod-openapi';
import type { Actor } from '../../../access/actor.ts';
import type { App } from '../../../db/app.ts';
import { MODERATOR_RIGHTS } from '../../../whitelist/groups/runners.ts';
import { showGroup } from '../../../whitelist/groups/summary.ts';
import { Id, Time } from '../schemas.ts';

export const Named = z.object({ id: Id, name: z.string() });
export const Source = z.enum(['role', 'manual', 'import', 'seeding']);
export const State = z.enum(['seated', 'waiting', 'expired']);

export const GroupSummary = z
  .object({
    ...Named.shape,
    active: z.boolean(),
    note: z.string().nullable(),
    scope: z.string().nullable().describe('Null is every server.'),
    permissions: z.array(z.string()),
    slots: z.int().nullable().describe('Null is no limit.'),
    members: z.int(),
    waiting: z.int().describe('How many wait for a slot.'),
    ownerId: z.string().nullable(),
    roleIds: z.array(z.string()),
    tags: z.array(Named),
    listUrl: z.string().describe("The group's own admin list."),
    importHost: z.string().nullable().describe('The host of the remote list that it follows.'),
    importGroup: z.string().nullable(),
    importFetchedAt: Time.nullable(),
    importError: z.string().nullable(),
    createdAt: Time,
  })
  .openapi('GroupSummary');

export const Group = z
  .object({
    ...GroupSummary.shape,
    moderators: z.array(z.object({ discordId: z.string(), rights: z.array(z.enum(MODERATOR_RIGHTS)) })),
  })
  .openapi('Group');

/** Makes a change to a group, and gives the group as it is afterwards. */
export async function changeGroup<Input extends { group: string }>(
  { app, actor }: { app: App; actor: Actor },
  useCase: (app: App, actor: Actor, input: Input) => Promise<unknown>,
  input: NoInfer<Input>,
): Promise<z.input<typeof Group>> {
  // The change may rename the group, so it is found again by its id.
  const { id } = await showGroup(app, actor, input);
  await useCase(app, actor, { ...input, group: id });
  return showGroup(app, actor, { group: id });
}
