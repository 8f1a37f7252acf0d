import type { APIEmbed, APIMessage, APIMessageSnapshotFields } from 'discord.js';

type Part = Partial<APIMessageSnapshotFields> & Pick<APIMessage, 'poll'>;

/** All that a message says and holds. A forwarded one has no content of its own, only a snapshot of the original. */
export function contentOf(message: APIMessage): { text: string; files: string[] } {
  const forwarded = (message.message_snapshots ?? []).map((snapshot) => snapshot.message);
  const texts = [textOf(message), ...forwarded.map((part) => `Forwarded: ${textOf(part)}`.trim())];
  return {
    text: texts.filter(Boolean).join('\n'),
    files: [message, ...forwarded].flatMap((part) => part.attachments ?? []).map(({ filename }) => filename),
  };
}

function textOf({ content, embeds = [], components, sticker_items: stickers = [], poll }: Part): string {
  const answers = poll?.answers.map((answer) => answer.poll_media.text).join(' / ');
  return [
    content,
    ...embeds.flatMap((embed) => (embed.url && content?.includes(embed.url) ? [] : embedTexts(embed))),
    ...componentTexts(components),
    ...stickers.map(({ name }) => `Sticker: ${name}`),
    poll && `Poll: ${poll.question.text} (${answers})`,
  ]
    .filter(Boolean)
    .join('\n');
}

function embedTexts({
  author,
  title,
  url,
  description,
  fields = [],
  footer,
}: APIEmbed): (string | undefined)[] {
  const fieldTexts = fields.map(({ name, value }) => `${name}: ${value}`);
  return [author?.name, title, url, description, ...fieldTexts, footer?.text];
}

/** A bot's or webhook's message may keep all its text in components, nested to any depth. */
function componentTexts(value: unknown): string[] {
  if (typeof value !== 'object' || value === null) return [];
  return Object.entries(value).flatMap(([key, inner]) =>
    typeof inner === 'string' && ['content', 'label', 'url'].includes(key) ? [inner] : componentTexts(inner),
  );
}
