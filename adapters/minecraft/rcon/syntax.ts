import { oneLine } from '../../text.ts';

/** The game fails a command whose message is longer, in UTF-16 units. */
export const LONGEST_MESSAGE = 256;

/** An offline-mode server allows names such as `@a`, which a command would read as everyone. */
export function isSafeName(name: string): boolean {
  return /^[.*]?\w{1,16}$/.test(name);
}

/** For `kick` and `tell`. `ban`, `pardon` and `whitelist` would take the quotes for part of the name. */
export function asTarget(name: string): string {
  return name.startsWith('*') ? `"${name}"` : name;
}

/**
 * Text for the end of a command. `@` would start a selector even inside a word, `§` a colour code, and
 * " was banned by " another row of the ban list. A long one loses its middle.
 */
export function asMessage(text: string, longest = LONGEST_MESSAGE): string {
  const safe = oneLine(text)
    .replaceAll('@', '＠')
    .replaceAll('§', '?')
    .replaceAll('was banned by', 'was banned\u00a0by')
    .trim();
  if (safe.length <= longest) return safe;
  const half = Math.floor((longest - 1) / 2);
  return `${safe.slice(0, half)}…${safe.slice(-half)}`.replace(/\p{Cs}/gu, '');
}

/** Undoes what `asMessage` replaced, as far as it can. */
export function fromMessage(text: string): string {
  return text.replaceAll('＠', '@').replaceAll('was banned\u00a0by', 'was banned by');
}
