import { randomUUID } from 'node:crypto';
import type { View } from '../../access/change.ts';
import { isDiscordId } from '../../bans/bulk/new-ban.ts';
import type { Group } from '../../db/tables.ts';
import type { ReadGroup, ReadResult } from '../../formats/read/result.ts';
import { rolesInUse } from '../../orgs/auto-roles/guards.ts';
import { NAME_LENGTH, oneLine, shorten } from '../../platform/text.ts';
import { MOST_SLOTS } from '../../whitelist/groups/edit.ts';
import { groupsOf } from '../../whitelist/groups/queries.ts';
import type { ScopeOf } from './scopes.ts';
import { type GroupOutcome, powersOf, type Remarks } from './summary.ts';

const MOST_NEW_GROUPS = 200;

/** A group that the file's members go into. */
export interface Target extends Pick<Group, 'id' | 'slots' | 'scope'> {
  outcome: GroupOutcome;
  given: ReadGroup;
}

/** By the name in the file. A group that cannot be made is missing. */
export async function planGroups(
  { db, org }: View,
  read: ReadResult,
  scopeOf: ScopeOf,
  { problems, warnings }: Remarks,
): Promise<Map<string, Target>> {
  const existing = new Map((await groupsOf(db, org.id)).map((group) => [group.name.toLowerCase(), group]));
  const defined = new Set(read.groups.map(({ name }) => name));
  const named = new Map(read.groups.map((group) => [group.name, group]));
  for (const { group: name, line } of read.members) {
    if (!named.has(name)) named.set(name, { name, line, permissions: ['reserve'] });
  }

  const targets = new Map<string, Target>();
  const byStoredName = new Map<string, Target>();
  const autoRoleIds = await rolesInUse({ db, org });
  let made = 0;
  for (const given of named.values()) {
    const name = oneLine(given.name);
    const key = name.toLowerCase();
    const group = existing.get(key);
    let target = byStoredName.get(key) ?? (group && existingTarget(group, given, defined.has(given.name)));
    if (!target) {
      const fault = faultOf(name, made);
      if (fault) {
        const message = `The group "${shorten(name, 40)}" and its members are left out: ${fault}`;
        problems.push({ line: given.line, message });
      }
      const scope = fault ? undefined : scopeOf(given);
      if (scope === undefined) continue;
      if (given.importUrl) warnings.add(`${name} does not get its remote list. Set that with /group import.`);
      target = newTarget(name, scope, given);
      const { outcome } = target;
      if (
        powersOf(outcome.permissions).length > 0 &&
        outcome.roleIds.some((id) => autoRoleIds.includes(id))
      ) {
        outcome.roleIds = outcome.roleIds.filter((id) => !autoRoleIds.includes(id));
        warnings.add(
          `${name} gives in-game admin rights, so it is not linked to the linked-role or the banned-role, which any member can come to hold.`,
        );
      }
      made++;
    }
    byStoredName.set(key, target);
    targets.set(given.name, target);
  }
  return targets;
}

function faultOf(name: string, made: number): string | undefined {
  if (!name || name.length > NAME_LENGTH)
    return `a name has 1 to ${NAME_LENGTH} characters. Rename it in the file.`;
  if (made < MOST_NEW_GROUPS) return undefined;
  return `one import makes up to ${MOST_NEW_GROUPS} groups. Check that the Group column is the right one.`;
}

function existingTarget(
  { id, name, slots, scope, permissions }: Group,
  given: ReadGroup,
  defined: boolean,
): Target {
  const differs = defined && String([...given.permissions].sort()) !== String([...permissions].sort());
  const ignoredPermissions = differs ? given.permissions : null;
  const outcome = { name, isNew: false, permissions, ignoredPermissions, roleIds: [], added: 0, waiting: 0 };
  return { id, slots, scope, given, outcome };
}

function newTarget(name: string, scope: string | null, given: ReadGroup): Target {
  const { permissions, slots = null } = given;
  const roleIds = [...new Set(given.roleIds?.filter(isDiscordId))];
  const outcome = { name, isNew: true, permissions, ignoredPermissions: null, roleIds, added: 0, waiting: 0 };
  return { id: randomUUID(), slots: slots && Math.min(slots, MOST_SLOTS), scope, given, outcome };
}
