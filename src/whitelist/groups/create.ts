import type { Updateable } from 'kysely';
import type { Actor } from '../../access/actor.ts';
import { type Change, change, type View } from '../../access/change.ts';
import type { App } from '../../db/app.ts';
import { sameName } from '../../db/sql.ts';
import type { Group, Tables } from '../../db/tables.ts';
import { conflict } from '../../platform/errors.ts';
import { requireName } from '../../platform/text.ts';

/** Past this many members, one audit row for each group stands for them all. */
export const AUDITED_BY_NAME = 50;

export function createGroup(app: App, actor: Actor, input: { name: string }): Promise<Group> {
  return change(app, actor, 'manager', async (tx) => {
    const name = await requireFreeGroupName(tx, input.name);
    const group = await tx.db
      .insertInto('groups')
      .values({
        orgId: tx.org.id,
        name,
        ownerId: actor.id,
        ownerGivenBy: actor.id,
        revision: tx.org.revision,
        createdAt: tx.now,
      })
      .returningAll()
      .executeTakeFirstOrThrow();
    await auditGroup(tx, 'group_created', group);
    tx.signal('whitelist', { playerIds: [] });
    return group;
  });
}

export async function requireFreeGroupName(
  { db, org }: View,
  typed: string,
  ownId?: string,
): Promise<string> {
  const name = requireName(typed);
  const taken = await db
    .selectFrom('groups')
    .select(['id', 'name'])
    .where('orgId', '=', org.id)
    .where(sameName('name', name))
    .executeTakeFirst();
  if (taken && taken.id !== ownId)
    throw conflict(`There is a group called "${taken.name}" already. Choose another name.`);
  return name;
}

export function auditGroup(
  tx: Change,
  action: string,
  group: Pick<Group, 'id' | 'name'>,
  details = {},
  subjects: string[] = [],
): Promise<void> {
  return tx.audit({
    action,
    resourceType: 'group',
    resourceId: group.id,
    subjects,
    details: { group: group.name, ...details },
  });
}

/** Changes a group. Its members' places on the lists count as changed too, unless `listed` is false. */
export function saveGroup(
  tx: Change,
  group: Pick<Group, 'id'>,
  values: Updateable<Tables['groups']>,
  { listed = true } = {},
): Promise<Group> {
  if (listed) tx.signal('whitelist');
  return tx.db
    .updateTable('groups')
    .set(listed ? { ...values, revision: tx.org.revision } : values)
    .where('id', '=', group.id)
    .returningAll()
    .executeTakeFirstOrThrow();
}
