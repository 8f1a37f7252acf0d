import { defineCommand } from '../../src/discord/command.ts';
import { showNamed } from '../../src/identifiers/show.ts';
import { bold, dateTime, lines, userMention } from '../../src/platform/markdown.ts';
import { type Added, addMembers } from '../../src/whitelist/groups/manual.ts';
import { KEPT_BY, removeMember } from '../../src/whitelist/groups/remove.ts';
import { OBSTACLES } from '../../src/whitelist/groups/wording.ts';
import { durationOption, groupOption, playerOption, playersOption } from '../common/options.ts';

export const add = defineCommand({
  name: 'add',
  description: 'Add a player to a group, for good or for a time',
  level: 'group',
  options: {
    group: groupOption(),
    player: playersOption('A name to search, an id or an @mention. Or several, with commas'),
    duration: durationOption('Such as 30d, or +30d to extend. Leave out for good').optional(),
  },
  async run({ app, actor, options, picked }) {
    const ifSooner = picked.ifSooner === 'replace' || picked.ifSooner === 'extend' ? picked.ifSooner : 'ask';
    return { text: lines((await addMembers(app, actor, { ...options, ifSooner })).map(describeAdded)) };
  },
});

const lasting = (end: Date | null): string => (end ? `until ${dateTime(end)}` : 'for good');

function describeAdded({ groupName, identifier, member, previousEnd }: Added): string {
  const who = showNamed(identifier, member.discordId ? null : member.name);
  const length = lasting(member.expiresAt);
  return lines(
    previousEnd === undefined
      ? `✅ Added ${who} to ${bold(groupName)} ${length}.`
      : `✅ ${who} was in ${bold(groupName)} already, and now stays ${length}.`,
    previousEnd !== undefined &&
      lasting(previousEnd) !== length &&
      `-# Before, it was ${lasting(previousEnd)}.`,
    member.obstacle && `⚠️ Not on its list yet: ${OBSTACLES[member.obstacle]}.`,
  );
}

export const remove = defineCommand({
  name: 'remove',
  description: 'Take a player out of a group',
  level: 'group',
  options: { group: groupOption(), player: playerOption() },
  async run({ app, actor, options }) {
    const { groupName, identifier, name, discordId, keptBy } = await removeMember(app, actor, options);
    const who = showNamed(identifier, name);
    return {
      text:
        keptBy.length === 0
          ? lines(
              `✅ Removed ${who} from ${bold(groupName)}.`,
              discordId &&
                `The place was that of ${userMention(discordId)}, who linked that id, so their other ids lose it too.`,
            )
          : lines(
              `⚠️ Removed one membership, but ${who} is still in ${bold(groupName)}.`,
              keptBy.map((source) => KEPT_BY[source]),
            ),
    };
  },
});
