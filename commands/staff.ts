import type { Level } from '../src/access/levels.ts';
import { defineCommand, defineGroup } from '../src/discord/command.ts';
import { choiceOption, roleOption, userOption } from '../src/discord/options.ts';
import { listStaff, removeStaff, type Staff, type StaffChange, setStaff } from '../src/orgs/staff.ts';
import { lines, roleMention, userMention } from '../src/platform/markdown.ts';

const subject = {
  role: roleOption('Everyone with this role').optional(),
  user: userOption('One member').optional(),
};

const mention = ({ kind, subjectId }: Staff): string =>
  kind === 'role' ? roleMention(subjectId) : userMention(subjectId);

/** Says so when a role, or owning the community, gives the user more than was meant. */
export function stillHolds({ holds }: StaffChange, meant: Level): string {
  if (!holds || holds === meant) return '';
  const why = holds === 'owner' || holds === 'admin' ? '' : ' through a role in Discord';
  return `\n⚠️ They still have the **${holds}** level${why}.`;
}

const set = defineCommand({
  name: 'set',
  description: 'Give a role or a member a staff level',
  level: 'manager',
  options: {
    level: choiceOption('What they may do', {
      viewer: 'viewer: reads bans, players and the audit',
      moderator: 'moderator: also bans, unbans and decides appeals',
      manager: 'manager: also runs servers, groups and staff',
    }),
    ...subject,
  },
  async run({ app, actor, options: { level, role, user }, confirmed }) {
    const staff = await setStaff(app, actor, { level, roleId: role, userId: user?.id, confirmed });
    return { text: `✅ ${mention(staff)} now has the **${level}** level.${stillHolds(staff, level)}` };
  },
});

const remove = defineCommand({
  name: 'remove',
  description: "Take away a role's or a member's staff level",
  level: 'manager',
  options: subject,
  async run({ app, actor, options: { role, user } }) {
    const staff = await removeStaff(app, actor, { roleId: role, userId: user?.id });
    return {
      text: `✅ Took the **${staff.level}** level from ${mention(staff)}.${stillHolds(staff, 'member')}`,
    };
  },
});

const list = defineCommand({
  name: 'list',
  description: 'Show who has each level',
  level: 'viewer',
  async run({ app, actor }) {
    const { org, staff } = await listStaff(app, actor);
    const named = (level: string): string[] => staff.filter((each) => each.level === level).map(mention);
    return {
      text: lines(
        `**Owner**: ${userMention(org.ownerId)}`,
        `**Managers**: ${[...named('manager'), 'Discord Administrators'].join(', ')}`,
        `**Moderators**: ${named('moderator').join(', ') || 'nobody yet'}`,
        `**Viewers**: ${named('viewer').join(', ') || 'nobody yet'}`,
      ),
    };
  },
});

export const staff = defineGroup('staff', 'Who may do what', [set, remove, list]);
