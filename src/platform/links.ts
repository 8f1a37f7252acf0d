import { shorten } from './text.ts';

const CHARACTER = /[\p{L}\p{M}\p{N}_\-.~:/?#@!$&'+,;=%*|^{}]/u.source;

/** A pair of brackets can be part of a web address. The punctuation that ends a sentence is not. */
export const LINK = new RegExp(
  `https?://(?:${CHARACTER}|\\(${CHARACTER}*\\)|\\[${CHARACTER}*\\])+(?<![.:?!',;*|])`,
  'gu',
);

/** As `shorten`, but words give way to links, and a link that cannot fit is left out: half of one leads nowhere. */
export function shortenAroundLinks(text: string, max: number): string {
  if (text.length <= max) return text;
  const last = [...text.matchAll(LINK)].findLast(([link]) => link.length + 4 <= max);
  if (!last) return cutOutsideLinks(text, max);
  const [link] = last;
  const end = last.index + link.length;
  if (end + 2 <= max) return cutOutsideLinks(text, max);
  const before = shortenAroundLinks(text.slice(0, last.index).trimEnd(), max - link.length - 3);
  return `${before} ${link}${end < text.length ? ' …' : ''}`;
}

function cutOutsideLinks(text: string, max: number): string {
  const cut = [...text.matchAll(LINK)].find(
    ({ index, 0: link }) => index < max && index + link.length >= max - 1,
  );
  return cut ? `${text.slice(0, cut.index)}…` : shorten(text, max);
}
