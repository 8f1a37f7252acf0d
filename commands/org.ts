import { defineCommand, defineGroup } from '../src/discord/command.ts';
import { textOption, userOption } from '../src/discord/options.ts';
import { deleteOrg, renameOrg, toggleOrg, transferOrg } from '../src/orgs/lifecycle.ts';
import { listStaff, removeStaff, setStaff } from '../src/orgs/staff.ts';
import { bold, code, dateTime, lines, roleMention, userMention } from '../src/platform/markdown.ts';
import { describeRemoval } from './staff.ts';

const show = defineCommand({
  name: 'show',
  description: 'Show the name, owner and managers',
  level: 'viewer',
  async run({ app, actor }) {
    const { org, staff } = await listStaff(app, actor);
    const managers = staff
      .filter(({ level }) => level === 'manager')
      .map(({ kind, subjectId }) => (kind === 'role' ? roleMention(subjectId) : userMention(subjectId)));
    return {
      text: lines(
        `${bold(org.name)}, ${org.active ? 'active' : '⏸️ paused'}. Here since ${dateTime(org.createdAt)}.`,
        `Owner: ${userMention(org.ownerId)}`,
        `Managers: ${[...managers, 'Discord Administrators'].join(', ')}`,
        `Id for the API: ${code(org.id)}`,
      ),
    };
  },
});

const rename = defineCommand({
  name: 'rename',
  description: 'Rename this community. Its list addresses keep working',
  level: 'owner',
  options: { name: textOption('Up to 32 characters') },
  async run({ app, actor, options }) {
    return { text: `✅ This community is now called ${bold((await renameOrg(app, actor, options)).name)}.` };
  },
});

const toggle = defineCommand({
  name: 'toggle',
  description: 'Pause or resume. While paused, admin lists are empty and bans stay in force',
  level: 'owner',
  async run({ app, actor, confirmed }) {
    const org = await toggleOrg(app, actor, { confirmed });
    return {
      text: org.active
        ? `▶️ ${bold(org.name)} is resumed.`
        : `⏸️ ${bold(org.name)} is paused. \`/org toggle\` resumes it.`,
    };
  },
});

const transfer = defineCommand({
  name: 'transfer',
  description: 'Hand ownership to a manager',
  level: 'owner',
  options: { user: userOption('The new owner') },
  async run({ app, actor, options, confirmed }) {
    const org = await transferOrg(app, actor, { userId: options.user.id, confirmed });
    return { text: `✅ ${userMention(org.ownerId)} now owns ${bold(org.name)}. The old owner is a manager.` };
  },
});

const remove = defineCommand({
  name: 'delete',
  description: 'Erase everything that Gatehouse holds for this community',
  level: 'owner',
  async run({ app, actor, confirmed }) {
    return {
      text: `${bold((await deleteOrg(app, actor, { confirmed })).name)} is deleted. \`/setup\` starts afresh.`,
    };
  },
});

const addManager = defineCommand({
  name: 'add-manager',
  description: 'Make a member a manager',
  level: 'owner',
  options: { user: userOption('The member') },
  async run({ app, actor, options: { user } }) {
    await setStaff(app, actor, { level: 'manager', userId: user.id, username: user.username });
    return { text: `✅ ${userMention(user.id)} is now a manager.` };
  },
});

const removeManager = defineCommand({
  name: 'remove-manager',
  description: "Take away a member's manager level",
  level: 'owner',
  options: { user: userOption('The manager') },
  async run({ app, actor, options: { user }, confirmed }) {
    const removal = await removeStaff(app, actor, { userId: user.id, level: 'manager', confirmed });
    return { text: describeRemoval(removal) };
  },
});

export const org = defineGroup('org', 'This community', [
  show,
  rename,
  toggle,
  transfer,
  remove,
  addManager,
  removeManager,
]);
