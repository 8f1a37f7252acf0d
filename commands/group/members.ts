import { defineCommand } from '../../src/discord/command.ts';
import { showIdentifier } from '../../src/identifiers/show.ts';
import { bold, dateTime, lines } from '../../src/platform/markdown.ts';
import { addMember, KEPT_BY, removeMember } from '../../src/whitelist/groups/manual.ts';
import { durationOption, groupOption, playerOption } from '../common/options.ts';
import { OBSTACLES } from './wording.ts';

const player = playerOption('An @mention, a Steam ID or profile, or an EOS id');

export const add = defineCommand({
  name: 'add',
  description: 'Add a player to a group, for good or for a time',
  level: 'group',
  options: {
    group: groupOption(),
    player,
    duration: durationOption('Such as 30d. Leave out for good').optional(),
  },
  async run({ app, actor, options }) {
    const { groupName, identifier, member, created } = await addMember(app, actor, options);
    const who = showIdentifier(identifier);
    const length = member.expiresAt ? `until ${dateTime(member.expiresAt)}` : 'for good';
    return {
      text: lines(
        created
          ? `✅ Added ${who} to ${bold(groupName)} ${length}.`
          : `✅ ${who} was in ${bold(groupName)} already, and now stays ${length}.`,
        member.obstacle && `⚠️ Not on its list yet: ${OBSTACLES[member.obstacle]}.`,
      ),
    };
  },
});

export const remove = defineCommand({
  name: 'remove',
  description: 'Take a player out of a group',
  level: 'group',
  options: { group: groupOption(), player },
  async run({ app, actor, options }) {
    const { groupName, identifier, keptBy } = await removeMember(app, actor, options);
    const who = showIdentifier(identifier);
    return {
      text:
        keptBy.length === 0
          ? `✅ Removed ${who} from ${bold(groupName)}.`
          : lines(
              `⚠️ Removed one membership, but ${who} is still in ${bold(groupName)}.`,
              keptBy.map((source) => KEPT_BY[source]),
            ),
    };
  },
});
