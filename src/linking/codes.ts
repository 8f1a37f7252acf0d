import { randomInt } from 'node:crypto';

/** Letters alone need no second page of a console's keyboard, and with no vowels they spell no word. */
const LETTERS = 'BCDFHJKMNPRTWXZ';
const LENGTH = 8;
const HALF = `([${LETTERS}]{${LENGTH / 2}})`;
const CODE = new RegExp(`(?<![a-z\\d])${HALF}[ -]?${HALF}(?![a-z\\d])`, 'gi');
/** For each guesser, in the life of a code. There are 259 million codes. */
export const MOST_WRONG_CODES = 5;

/** No letter comes twice, which tells a code from laughter such as "kkkkkkkk". */
export function newCode(): string {
  const left = [...LETTERS];
  return Array.from({ length: LENGTH }, () => left.splice(randomInt(left.length), 1)).join('');
}

/** Anywhere in the line: a code that others have read must not stay usable because of the words around it. */
export function codeIn(text: string): string | undefined {
  return [...text.matchAll(CODE)]
    .map((match) => match.slice(1).join('').toUpperCase())
    .find((code) => new Set(code).size === LENGTH);
}
