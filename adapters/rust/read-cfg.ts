/** Rust's bans.cfg and users.cfg are console scripts, which the game runs from top to bottom at each start. */

import type { GameFile, GameFileFormat, Line, RawEnd, RawRow } from '../game-file.ts';

const HOUR_MS = 3_600_000;
const DAY_MS = 24 * HOUR_MS;
const SUFFIX_MS: Record<string, number> = {
  s: 1_000,
  m: 60_000,
  h: HOUR_MS,
  '': HOUR_MS,
  d: DAY_MS,
  w: 7 * DAY_MS,
  M: 30 * DAY_MS,
  Y: 365 * DAY_MS,
};
/** The game takes a number up to this for hours, and a larger one for Unix time. */
const MOST_HOURS = 315_360_000;
const ADDS = new Map([
  ['ownerid', 'owner'],
  ['moderatorid', 'moderator'],
  ['skipqueueid', 'skipqueue'],
]);
const REMOVES = new Map([...ADDS.values()].map((group) => [`remove${group}`, group]));
/** A backslash escapes a quote and nothing else, not even another backslash. */
const WORD = /"((?:\\"|\\(?!")|[^"\\])*)"|(\S+)/g;
/** `banlistex` prints the arguments of `banid` after a row number. */
const LISTED = /^\d{1,6} (?=\d{17} ".*" ".*" -?\d+$)/;

/** Undefined if a quote is left open, which shifts every argument after it. */
function wordsOf(text: string): string[] | undefined {
  const words: string[] = [];
  for (const [, inQuotes, bare = ''] of text.replace(LISTED, 'banid ').matchAll(WORD)) {
    if (bare.startsWith('//')) break;
    if (bare.includes('"')) return undefined;
    words.push(inQuotes?.replaceAll('\\"', '"').trim() ?? bare);
  }
  return words;
}

/** Undefined for what the game would misread: it takes `2days` for permanent, and `1y` for an hour. */
function parseExpiry(written: string): RawEnd | undefined {
  if (/^(?:0|-\d+)$/.test(written)) return 0;
  const [, digits, suffix = ''] = /^([1-9]\d*)([a-z]?)$/i.exec(written) ?? [];
  const unitMs = SUFFIX_MS[suffix];
  if (!digits || !unitMs) return undefined;
  const count = Number(digits);
  return !suffix && count > MOST_HOURS ? count : { lengthMs: count * unitMs, written };
}

function readLine({ line, text }: Line): RawRow {
  const problem = (message: string): RawRow => ({ kind: 'problem', line, message });
  const words = wordsOf(text);
  if (!words) return problem('A quote on this line is not closed, so its end cannot be told. Correct it.');
  const [first = '', id = '', given = '', reason = '', expiry = '-1', ...extra] = words;
  const command = first.toLowerCase().replace(/^global\./, '');
  const name = given === 'unnamed' ? '' : given;
  const [added, removed] = [ADDS.get(command), REMOVES.get(command)];
  if (added) return { kind: 'member', line, id, group: added, name };
  if (removed) return { kind: 'removal', line, id, group: removed };
  if (command === 'unban') return { kind: 'unban', line, id };
  if (/^(?:server\.)?(?:writecfg|save)$/.test(command)) return { kind: 'skipped', line };
  if (command !== 'banid') {
    return problem(
      'This is not a banid, unban, ownerid, moderatorid or skipqueueid command, so it is left out.',
    );
  }
  const expires = extra.length === 0 ? parseExpiry(expiry) : undefined;
  if (expires === undefined) {
    return problem(
      'This ban has no clear end. Write it as banid <id> "<name>" "<reason>" <Unix time, or -1>.',
    );
  }
  return { kind: 'ban', line, id, name, expires, reason: reason === 'no reason' ? '' : reason };
}

function* read(file: GameFile): Iterable<RawRow> {
  for (const line of file.lines()) yield readLine(line);
}

const countOf = (pattern: RegExp) => (lines: readonly string[]) =>
  lines.filter((text) => pattern.test(text.replace(LISTED, 'banid '))).length;

export const rustBansFile: GameFileFormat = {
  format: 'rust-bans',
  isScript: true,
  detect: countOf(/^(?:global\.)?(?:banid|unban)\s+"?\d{15}/i),
  read,
};

export const rustUsersFile: GameFileFormat = {
  format: 'rust-users',
  listsMembers: true,
  isScript: true,
  detect: countOf(
    /^(?:global\.)?(?:(?:owner|moderator|skipqueue)id|remove(?:owner|moderator|skipqueue))\s+"?\d{15}/i,
  ),
  read,
};
