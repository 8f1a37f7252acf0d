import type { Level } from '../src/access/levels.ts';
import { defineCommand, defineGroup } from '../src/discord/command.ts';
import { choiceOption, roleOption, userOption } from '../src/discord/options.ts';
import { listStaff, removeStaff, type Staff, type StaffRemoval, setStaff } from '../src/orgs/staff.ts';
import { lines, plain, roleMention, userMention } from '../src/platform/markdown.ts';

const subject = {
  role: roleOption('Everyone with this role').optional(),
  user: userOption('One member').optional(),
};

const mention = ({ kind, subjectId }: Pick<Staff, 'kind' | 'subjectId'>): string =>
  kind === 'role' ? roleMention(subjectId) : userMention(subjectId);

/** Says so when a role, or owning the community, gives the user more than was meant. */
function stillHolds(holds: Level | undefined, meant: Level): string | false {
  if (!holds || holds === meant) return false;
  const why = holds === 'owner' || holds === 'admin' ? '' : ' through a role in Discord';
  return `⚠️ They still have the **${holds}** level${why}.`;
}

export function describeRemoval(removal: StaffRemoval): string {
  const { level, holds, taken } = removal;
  return lines(
    level
      ? `✅ Took the **${level}** level from ${mention(removal)}.`
      : `✅ ${mention(removal)} had no level left.`,
    stillHolds(holds, 'member'),
    taken.length > 0 && ['Also ended:', ...taken.map((line) => plain(line))],
    level === 'manager' &&
      '-# Staff that they named and members that they added stay. `/audit` shows what they did.',
  );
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
    const staff = await setStaff(app, actor, {
      level,
      roleId: role,
      userId: user?.id,
      username: user?.username,
      confirmed,
    });
    return {
      text: lines(
        `✅ ${mention(staff)} now has the **${level}** level.`,
        stillHolds(staff.holds, level),
        staff.suspendedBy.length > 0 && `⚠️ It is suspended until ban #${staff.suspendedBy[0]} ends.`,
      ),
    };
  },
});

const remove = defineCommand({
  name: 'remove',
  description: "Take away a role's or a member's staff level, with their keys and groups",
  level: 'manager',
  options: subject,
  async run({ app, actor, options: { role, user }, confirmed }) {
    return {
      text: describeRemoval(await removeStaff(app, actor, { roleId: role, userId: user?.id, confirmed })),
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
