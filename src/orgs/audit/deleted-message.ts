import type { Actor } from '../../access/actor.ts';
import { change, viewBeforeChange } from '../../access/change.ts';
import { actorName, postLog } from '../../access/outbox/post.ts';
import type { App } from '../../db/app.ts';
import { channelMention, code, lines, quote, userMention } from '../../platform/markdown.ts';
import { listOf } from '../../platform/text.ts';

export interface ChatMessage {
  id: string;
  channelId: string;
  author: { id: string; username: string };
  text: string;
  files: string[];
}

/** `remove` deletes it from Discord. The audit says so only once that has worked. */
export async function deleteAndLog(
  app: App,
  actor: Actor,
  message: ChatMessage,
  remove: () => Promise<void>,
): Promise<void> {
  await viewBeforeChange(app, actor, 'moderator');
  await remove();
  const { id, channelId, author, text, files } = message;
  await change(app, actor, 'moderator', async (tx) => {
    await tx.audit({
      action: 'message_deleted',
      resourceType: 'message',
      resourceId: id,
      subjects: [author.id],
      details: { authorId: author.id, author: author.username, channelId, text, files },
    });
    await postLog(tx, {
      text: lines(
        `🗑️ ${actorName(actor)} deleted a message by ${userMention(author.id)} in ${channelMention(channelId)}.`,
        text ? quote(text) : undefined,
        files.length > 0 && `Its files are gone with it: ${listOf(files.map(code))}`,
      ),
    });
  });
}
