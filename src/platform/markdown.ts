import { LINK, shortenAroundLinks } from './links.ts';
import { oneLine, storable } from './text.ts';

/**
 * Only what Discord would act on. A lone underscore inside a word, as in `Steam_765…`, is not, but to Discord
 * only ASCII makes a word. Both halves of a masked link are escaped, since they can be on different lines.
 */
const MARKUP =
  /[\\*~`|]|(?<![a-zA-Z\d])_|_(?![a-zA-Z\d])|<(?=[@#/:]|[at]:|id:|https?:)|\[(?=.*\]\()|(?<=\])\(|(?<=^ *)(?:>|#+(?= )|-(?=[ #]))/u
    .source;
const SPECIAL = new RegExp(`(${LINK.source})|${MARKUP}`, 'gmu');

/** Makes text read as it was written, keeping its lines. Addresses stay links, with no preview. */
export function escapeMarkdown(text: string): string {
  return storable(text).replace(SPECIAL, (match, address?: string) =>
    address ? `<${address}>` : `\\${match}`,
  );
}

/** A user's text, to go inside one line of a message. */
export function plain(text: string, max = 500): string {
  return escapeMarkdown(shortenAroundLinks(oneLine(text), max));
}

export function bold(text: string): string {
  return `**${plain(text)}**`;
}

/** Inline code, which a tap copies on a phone. */
export function code(text: string): string {
  return `\`${oneLine(text).replaceAll('`', 'ˋ')}\``;
}

const QUOTED_LINES = 30;

/** A user's text of several lines, set apart so that no line can pass for ours. Lines past the 30th are joined into one. */
export function quote(text: string, max = 1_000): string {
  const all = shortenAroundLinks(text, max).split(/[\n\r\u2028\u2029]+/);
  const shown =
    all.length > QUOTED_LINES
      ? [...all.slice(0, QUOTED_LINES - 1), all.slice(QUOTED_LINES - 1).join(' ')]
      : all;
  return shown.map((line) => `> ${plain(line, max)}`).join('\n');
}

/** A whole web address as a link with no preview, whatever characters it holds. */
export function webLink(address: string): string {
  return `<${storable(address).replace(/[<>\s]/g, encodeURIComponent)}>`;
}

export const userMention = (id: string): string => `<@${id}>`;
export const roleMention = (id: string): string => `<@&${id}>`;
export const channelMention = (id: string): string => `<#${id}>`;

const seconds = (time: Date): number => Math.floor(time.getTime() / 1_000);

/** A date and time, in each reader's own zone. */
export const dateTime = (time: Date): string => `<t:${seconds(time)}:f>`;
/** "3 hours ago", or "in 2 days". */
export const relative = (time: Date): string => `<t:${seconds(time)}:R>`;

export type Line = string | false | null | undefined | 0;

/** Joins lines, leaving out those that a condition made false. */
export function lines(...parts: (Line | Line[])[]): string {
  return parts
    .flat()
    .filter((line) => typeof line === 'string')
    .join('\n');
}
