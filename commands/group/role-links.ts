import { defineCommand } from '../../src/discord/command.ts';
import { ROLES_NOT_FOLLOWED } from '../../src/discord/members-intent.ts';
import { roleOption } from '../../src/discord/options.ts';
import { bold, code, lines, roleMention } from '../../src/platform/markdown.ts';
import { listOf, plural } from '../../src/platform/text.ts';
import { linkRole, listGroups, unlinkRole } from '../../src/whitelist/groups/role-links.ts';
import type { GroupSummary } from '../../src/whitelist/groups/summary.ts';
import { sizeOf } from '../../src/whitelist/groups/wording.ts';
import { groupOption } from '../common/options.ts';
import { cursorOf, pageChoices } from '../common/paging.ts';

const PAGE_SIZE = 8;
const options = { role: roleOption('The Discord role'), group: groupOption() };

export const groupLink = defineCommand({
  name: 'group-link',
  description: 'Put everyone who has a role in a group',
  level: 'manager',
  options,
  async run({ app, actor, options: { role, group: name }, confirmed }) {
    const { group, alsoIn, followsRoles } = await linkRole(app, actor, {
      roleId: role,
      group: name,
      confirmed,
    });
    return {
      text: lines(
        `✅ ${roleMention(role)} is linked to ${bold(group.name)}.${followsRoles ? ' Its holders are joining now, and will leave when they lose the role.' : ''}`,
        !followsRoles && `⚠️ ${ROLES_NOT_FOLLOWED}`,
        alsoIn.length > 0 &&
          `ℹ️ That role is already linked to ${listOf(alsoIn.map((other) => bold(other.name)))} too, so its holders get what each grants.`,
      ),
    };
  },
});

export const groupUnlink = defineCommand({
  name: 'group-unlink',
  description: 'Stop a role from giving a group',
  level: 'manager',
  options,
  async run({ app, actor, options: { role, group: name } }) {
    const { group, left } = await unlinkRole(app, actor, { roleId: role, group: name });
    return {
      text: `✅ ${roleMention(role)} no longer gives ${bold(group.name)}. ${plural(left, 'member')} had it by that role alone.`,
    };
  },
});

function describe(group: GroupSummary): string {
  return lines(
    `${group.roleIds.map(roleMention).join(' ') || 'No role'} → ${bold(group.name)} (${sizeOf(group)}${group.active ? '' : ', ⏸️ paused'})`,
    code(group.listUrl),
  );
}

export const listGroupsCommand = defineCommand({
  name: 'list-groups',
  description: 'List the groups, with their roles and list addresses',
  level: 'viewer',
  options: { role: roleOption('Only the groups that this role gives').optional() },
  async run({ app, actor, options: { role }, answer }) {
    const groups = (await listGroups(app, actor)).filter(({ roleIds }) => !role || roleIds.includes(role));
    const start = Number(cursorOf(answer) ?? 0);
    const end = start + PAGE_SIZE;
    return {
      text:
        lines(groups.slice(start, end).map(describe)) ||
        (role
          ? 'That role gives no group. `/group-link` links it.'
          : 'There are no groups yet. `/group create` makes one.'),
      choices: pageChoices(answer, end < groups.length ? String(end) : null),
    };
  },
});
