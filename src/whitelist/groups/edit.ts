import type { Actor } from '../../access/actor.ts';
import { type Change, change } from '../../access/change.ts';
import type { App } from '../../db/app.ts';
import type { Group } from '../../db/tables.ts';
import { requireNoAutoRole } from '../../orgs/auto-roles/guards.ts';
import { invalid, requireConfirmation } from '../../platform/errors.ts';
import { optionalText, plural } from '../../platform/text.ts';
import { requireScope } from '../../servers/scopes.ts';
import { auditGroup, requireFreeGroupName, saveGroup } from './create.ts';
import { headcount } from './headcount.ts';
import { confirmPermissions, openingsOf, powersIn } from './openings.ts';
import { parsePermissions } from './permissions.ts';
import { findGroup, roleLinksOf } from './queries.ts';
import { groupFor } from './rights.ts';
import { ownershipHolds, runnersOf } from './runners.ts';
import { reseat } from './seats.ts';
import { type GroupSummary, summarise } from './summary.ts';

export const NOTE_LENGTH = 512;
export const MOST_SLOTS = 1_000_000;

/** What is left out stays as it is. */
export interface GroupEdit {
  group: string;
  name?: string | undefined;
  note?: string | null | undefined;
  active?: boolean | 'toggle' | undefined;
  /** Null or `ALL` is every server. */
  scope?: string | null | undefined;
  permissions?: string | readonly string[] | undefined;
  /** Null or 0 is no limit. */
  slots?: number | null | undefined;
  confirmed?: boolean | undefined;
}

/** The group's owner may change its name and note. The rest decides what it is worth, so it needs a manager. */
export function editGroup(app: App, actor: Actor, input: GroupEdit): Promise<GroupSummary> {
  const { name, note, active, scope, permissions, slots } = input;
  const weighty = [active, scope, permissions, slots].some((value) => value !== undefined);
  return change(app, actor, weighty ? 'manager' : 'member', async (tx) => {
    const before = await groupFor(tx, input.group, 'own');
    const values: Partial<Group> = {};
    if (name !== undefined) values.name = await requireFreeGroupName(tx, name, before.id);
    if (note !== undefined) values.note = optionalText('note', note, NOTE_LENGTH);
    if (active !== undefined) values.active = active === 'toggle' ? !before.active : active;
    if (scope !== undefined) values.scope = await requireScope(tx, scope);
    if (slots !== undefined) values.slots = requireSlots(slots);
    if (permissions !== undefined) {
      values.permissions = parsePermissions(permissions);
      if (powersIn(values.permissions).length > 0) await requireNotByAutoRole(tx, before);
      await confirmPermissions(tx, before, values.permissions, input.confirmed);
    }
    if (Object.keys(values).length === 0) return summarise(app, tx, before);

    const backing = values.permissions && (await backOwner(tx, before, values.permissions));
    const group = await saveGroup(
      tx,
      before,
      { ...values, ...backing },
      { listed: name !== undefined || weighty },
    );
    if (slots !== undefined) await reseat(tx, group);
    await auditGroup(tx, 'group_updated', before, auditDetails(values));
    return summarise(app, tx, group);
  });
}

async function requireNotByAutoRole(tx: Change, group: Group): Promise<void> {
  const links = (await roleLinksOf(tx.db, tx.org.id)).filter(({ groupId }) => groupId === group.id);
  await requireNoAutoRole(
    tx,
    links.map(({ roleId }) => roleId),
    'in-game admin rights',
  );
}

/** Whoever gives a clan's group new powers has chosen to trust its owner with them. */
async function backOwner(tx: Change, group: Group, permissions: string[]): Promise<Partial<Group>> {
  const gains = powersIn(permissions).some((power) => !group.permissions.includes(power));
  if (!gains || group.ownerId === group.ownerGivenBy) return {};
  return ownershipHolds(group, (await runnersOf(tx, group)).authority) ? { ownerGivenBy: tx.actor.id } : {};
}

function requireSlots(slots: number | null): number | null {
  if (slots === null || (Number.isInteger(slots) && slots >= 0 && slots <= MOST_SLOTS)) return slots || null;
  throw invalid(
    'slots',
    `Give a whole number of slots, up to ${MOST_SLOTS.toLocaleString('en')}, or 0 for no limit.`,
  );
}

/** A setting that was cleared is spelled out, as the audit shows no empty values. */
function auditDetails(values: Partial<Group>): Record<string, unknown> {
  return {
    ...values,
    ...(values.note === null && { note: '(none)' }),
    ...(values.scope === null && { scope: 'ALL' }),
    ...(values.slots === null && { slots: 'no limit' }),
    ...(values.permissions?.length === 0 && { permissions: ['none'] }),
  };
}

export function deleteGroup(
  app: App,
  actor: Actor,
  input: { group: string; confirmed?: boolean | undefined },
): Promise<{ name: string; members: number }> {
  return change(app, actor, 'manager', async (tx) => {
    const group = await findGroup(tx, input.group);
    const { members } = await headcount(tx.db, group.id);
    const seeding = (await openingsOf(tx, group)).includes('seeding') ? ' Seeding rewards stop too.' : '';
    requireConfirmation(
      input.confirmed,
      `Deleting "${group.name}" removes its ${plural(members, 'member')} for good, and its list address stops working.${seeding} /group toggle only pauses it.`,
    );
    await tx.db.deleteFrom('groups').where('id', '=', group.id).execute();
    await auditGroup(tx, 'group_deleted', group, { members });
    tx.signal('whitelist');
    tx.signal('roles');
    return { name: group.name, members };
  });
}
