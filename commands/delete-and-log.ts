import { defineMessageMenu } from '../src/discord/command.ts';
import { deleteAndLog } from '../src/orgs/audit/deleted-message.ts';
import { userMention } from '../src/platform/markdown.ts';

export const deleteAndLogMenu = defineMessageMenu({
  name: 'Delete and log',
  description: 'Delete a message, and keep its author and text in the audit',
  level: 'moderator',
  async run({ app, actor, channels, message }) {
    await deleteAndLog(app, actor, message, () =>
      channels.deleteMessage(message.channelId, message.id, `Deleted by ${actor.username}`),
    );
    return { text: `🗑️ Deleted the message by ${userMention(message.author.id)}. \`/audit\` has its text.` };
  },
});
