import { defineCommand } from '../../src/discord/command.ts';
import { flagOption, userOption } from '../../src/discord/options.ts';
import { bold, userMention } from '../../src/platform/markdown.ts';
import { listOf } from '../../src/platform/text.ts';
import { setModerator, transferGroup } from '../../src/whitelist/groups/moderators.ts';
import { MODERATORS_MAY } from '../../src/whitelist/groups/wording.ts';
import { groupOption } from '../common/options.ts';

export const moderator = defineCommand({
  name: 'moderator',
  description: 'Let someone help to run a group, with no staff level',
  level: 'group',
  options: {
    group: groupOption(),
    user: userOption('Who'),
    members: flagOption(`They may ${MODERATORS_MAY.members} (the default)`).optional(),
    moderators: flagOption(`They may ${MODERATORS_MAY.moderators}`).optional(),
    import: flagOption(`They may ${MODERATORS_MAY.import}`).optional(),
    remove: flagOption('Take all their rights in the group away').optional(),
  },
  async run({ app, actor, options: { group, user, remove, ...asked }, confirmed }) {
    const input = { group, discordId: user.id, username: user.username, rights: asked, remove, confirmed };
    const { name, rights } = await setModerator(app, actor, input);
    return {
      text:
        rights.length > 0
          ? `✅ ${userMention(user.id)} is a moderator of ${bold(name)}, and may ${listOf(rights.map((right) => MODERATORS_MAY[right]))}.`
          : `✅ ${userMention(user.id)} is no longer a moderator of ${bold(name)}.`,
    };
  },
});

export const transfer = defineCommand({
  name: 'transfer',
  description: 'Give a group a new owner, such as its clan leader',
  level: 'group',
  options: { group: groupOption(), user: userOption('The new owner') },
  async run({ app, actor, options: { group, user }, confirmed }) {
    const { name } = await transferGroup(app, actor, {
      group,
      discordId: user.id,
      username: user.username,
      confirmed,
    });
    return {
      text: `✅ ${userMention(user.id)} now owns ${bold(name)}, and can run it with \`/group add\`, \`remove\`, \`moderator\` and \`import\`.`,
    };
  },
});
