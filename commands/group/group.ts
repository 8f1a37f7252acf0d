import { defineCommand, defineGroup } from '../../src/discord/command.ts';
import { integerOption, textOption } from '../../src/discord/options.ts';
import { bold, lines, plain, quote } from '../../src/platform/markdown.ts';
import { plural } from '../../src/platform/text.ts';
import { createGroup } from '../../src/whitelist/groups/create.ts';
import { deleteGroup, editGroup, MOST_SLOTS } from '../../src/whitelist/groups/edit.ts';
import { sizeOf } from '../../src/whitelist/groups/wording.ts';
import { groupOption, scopeOption } from '../common/options.ts';
import { importCommand } from './import.ts';
import { add, remove } from './members.ts';
import { moderator, transfer } from './moderators.ts';
import { permissions } from './permissions.ts';
import { show } from './show.ts';
import { tagGroupCommand } from './tag.ts';

const create = defineCommand({
  name: 'create',
  description: 'Make a group. Its members get a reserved slot',
  level: 'manager',
  options: { name: textOption('Up to 32 characters') },
  async run({ app, actor, options }) {
    const { name } = await createGroup(app, actor, options);
    return {
      text: `✅ Made ${bold(name)}. Its members get a reserved slot. Fill it from a role with \`/group-link\`, or by hand with \`/group add\`.`,
    };
  },
});

const rename = defineCommand({
  name: 'rename',
  description: 'Rename a group. Its list address keeps working',
  level: 'group',
  options: { group: groupOption(), name: textOption('Up to 32 characters') },
  async run({ app, actor, options }) {
    const { name } = await editGroup(app, actor, options);
    return { text: `✅ The group is now called ${bold(name)}. Its list address still works.` };
  },
});

const note = defineCommand({
  name: 'note',
  description: "Set or clear a group's note",
  level: 'group',
  options: {
    group: groupOption(),
    note: textOption('Up to 512 characters. Leave out to clear it').optional(),
  },
  async run({ app, actor, options }) {
    const group = await editGroup(app, actor, { group: options.group, note: options.note ?? null });
    return {
      text: group.note
        ? lines(`✅ Saved the note of ${bold(group.name)}.`, quote(group.note))
        : `✅ Cleared the note of ${bold(group.name)}.`,
    };
  },
});

const toggle = defineCommand({
  name: 'toggle',
  description: 'Pause a group, or resume it',
  level: 'manager',
  options: { group: groupOption() },
  async run({ app, actor, options }) {
    const { name, active } = await editGroup(app, actor, { ...options, active: 'toggle' });
    return {
      text: active
        ? `✅ Resumed ${bold(name)}. Its members are on the lists again.`
        : `⏸️ Paused ${bold(name)}. It keeps its members, but gives them nothing until you run \`/group toggle\` again.`,
    };
  },
});

const scope = defineCommand({
  name: 'scope',
  description: 'Choose the servers on which a group counts',
  level: 'manager',
  options: {
    group: groupOption(),
    scope: scopeOption('A server, game or label. Leave out for all').optional(),
  },
  async run({ app, actor, options }) {
    const group = await editGroup(app, actor, { group: options.group, scope: options.scope ?? null });
    const where = group.scope ? `only on ${plain(group.scope)}` : 'on every server';
    return { text: `✅ ${bold(group.name)} now counts ${where}.` };
  },
});

const limit = defineCommand({
  name: 'limit',
  description: 'Limit how many players a group holds',
  level: 'manager',
  options: { group: groupOption(), slots: integerOption('How many. 0 is no limit', 0, MOST_SLOTS) },
  async run({ app, actor, options }) {
    const group = await editGroup(app, actor, options);
    const outcome = group.slots === null ? 'has no limit' : `is limited to ${plural(group.slots, 'slot')}`;
    return {
      text: lines(
        `✅ ${bold(group.name)} ${outcome}. Now: ${sizeOf(group)}.`,
        group.waiting > 0 &&
          'Those who wait move up by themselves as slots come free. `/group show` has the queue.',
      ),
    };
  },
});

const deleteCommand = defineCommand({
  name: 'delete',
  description: 'Delete a group, with its memberships',
  level: 'manager',
  options: { group: groupOption() },
  async run({ app, actor, options, confirmed }) {
    const { name, members } = await deleteGroup(app, actor, { ...options, confirmed });
    return { text: `✅ Deleted ${bold(name)}, which had ${plural(members, 'member')}.` };
  },
});

export const group = defineGroup('group', 'Whitelist groups', [
  create,
  show,
  add,
  remove,
  permissions,
  limit,
  importCommand,
  moderator,
  transfer,
  rename,
  note,
  tagGroupCommand,
  scope,
  toggle,
  deleteCommand,
]);
