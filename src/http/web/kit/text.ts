import type { Refusal } from '../../../platform/errors.ts';
import type { NameOf } from '../../../platform/mentions.ts';

/** A refusal is plain text but for the members that it names. Any other mention in it was typed by someone. */
export async function refusalText({ message, userIds }: Refusal, nameOf: NameOf): Promise<string> {
  let text = message;
  for (const id of new Set(userIds)) {
    const name = await nameOf('user', id);
    text = text.replaceAll(`<@${id}>`, () => (name ? `@${name}` : `Discord user ${id}`));
  }
  return text;
}

/** A message that was written for Discord and holds no mention, as plain text. */
export function stripMarkup(markdown: string): string {
  return markdown.replace(/^(-#|>) /gm, '').replace(/\\(.)|\*\*|`|<(https?:[^>\s]+)>/g, '$1$2');
}

export const capitalise = (text: string): string => text.charAt(0).toUpperCase() + text.slice(1);
