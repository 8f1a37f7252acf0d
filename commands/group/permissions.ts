import { defineAction, defineCommand } from '../../src/discord/command.ts';
import { textOption } from '../../src/discord/options.ts';
import type { Reply } from '../../src/discord/reply.ts';
import { bold } from '../../src/platform/markdown.ts';
import { editGroup } from '../../src/whitelist/groups/edit.ts';
import { PERMISSIONS } from '../../src/whitelist/groups/permissions.ts';
import { type GroupSummary, showGroup } from '../../src/whitelist/groups/summary.ts';
import { grantsOf } from '../../src/whitelist/groups/wording.ts';
import { groupOption } from '../common/options.ts';

export const permissions = defineCommand({
  name: 'permissions',
  description: "Choose what a group's members may do in game",
  level: 'manager',
  options: {
    group: groupOption(),
    set: textOption('Such as: reserve, balance. Leave out to pick from a menu').optional(),
  },
  async run({ app, actor, options: { group, set }, confirmed }) {
    if (set !== undefined) return saved(await editGroup(app, actor, { group, permissions: set, confirmed }));
    const found = await showGroup(app, actor, { group });
    return withMenu(found, `${bold(found.name)} grants ${grantsOf(found)}. Pick all that it should grant.`);
  },
});

export const pickPermissions = defineAction({
  id: 'group-permissions',
  update: true,
  async run({ app, actor, args: [group = ''], values, confirmed }) {
    return saved(await editGroup(app, actor, { group, permissions: values, confirmed }));
  },
});

function saved(group: GroupSummary): Reply {
  return withMenu(group, `✅ ${bold(group.name)} now grants ${grantsOf(group)}.`);
}

function withMenu(group: GroupSummary, text: string): Reply {
  const options = PERMISSIONS.map((value) => ({
    label: value,
    value,
    picked: group.permissions.includes(value),
  }));
  return {
    text,
    select: { action: pickPermissions.id, args: [group.id], placeholder: 'Permissions', options, many: true },
  };
}
