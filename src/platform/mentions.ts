import { utcMinute } from './text.ts';

export type MentionKind = 'user' | 'role' | 'channel';

/** Undefined when it is not known. */
export type NameOf = (kind: MentionKind, id: string) => Promise<string | undefined>;

const MENTION = /<(@!?|@&|#)(\d{17,20})>/g;
/** Each can cost a request. */
const MOST_LOOKED_UP = 25;

/**
 * Writes out what Discord's app puts in a text for a mention, an emoji or a time, so that it reads the same in a
 * game, a DM or a spreadsheet. A mention whose name is not known is left as it is.
 */
export async function spellMentions(text: string, nameOf: NameOf): Promise<string> {
  const mentions = new Map([...text.matchAll(MENTION)].map((match) => [match[0], match]));
  const names = new Map<string, string>();
  await Promise.all(
    [...mentions.values()].slice(0, MOST_LOOKED_UP).map(async ([mention, sign, id = '']) => {
      const kind = sign === '#' ? 'channel' : sign === '@&' ? 'role' : 'user';
      const name = await nameOf(kind, id);
      if (name) names.set(mention, `${kind === 'channel' ? '#' : '@'}${name.replace(/^@/, '')}`);
    }),
  );
  return text
    .replace(/<a?(:\w{1,32}:)\d{17,20}>/g, '$1')
    .replace(/<(\/[^:<>\n]{1,100}):\d{17,20}>/g, '$1')
    .replace(/<t:(-?\d{1,10})(?::[a-zA-Z])?>/g, (_time, seconds: string) =>
      utcMinute(new Date(Number(seconds) * 1_000)),
    )
    .replace(MENTION, (mention) => names.get(mention) ?? mention);
}

/** Whether an input of this name is free text that others will read. */
export function isProse(field: string): boolean {
  return ['reason', 'note', 'name'].includes(field);
}
