/** Finds, in free text beside an id, signs that the entry is not simply a permanent ban or member. */

import { quoted } from '../../identifiers/parse.ts';
import { mentionsDate, mentionsLength } from './lengths.ts';
import type { ReadOptions } from './options.ts';
import type { Doubt } from './result.ts';
import { type State, stateOf, wordKey } from './words.ts';

const UNDONE =
  /(?<![\p{L}\d])(?:un-?bann?ed|unban(?! (?:request|appeal|denied))|pardoned|lifted|revoked|overturned|expired|appeal (?:was )?(?:accepted|approved|granted|won|successful)|(?:not|don'?t|no longer) (?:be )?ban(?:ned)?|ban (?:removed|served|over)|false (?:ban|positive)|entbannt|aufgehoben|abgelaufen|d[ée]banni|desbane?[ai]do|разбан\p{L}*)(?![\p{L}\d])|~~/iu;
/** These speak of an unban that is not to come, or that came before this ban. */
const NOT_THIS_BAN =
  /\b(?:never|not|don'?t|no|after|since|previously)(?: be| to be| being| getting| an?)? (?:un-?ban(?:ned)?|lifted)\b/gi;
/** These give the time that an offence took, or how long ago it was. */
const NOT_A_TERM =
  /\b(?:(?:ago|old|after|played|times)\b|(?:in|within|every|per|last|under) (?:\d|an? |one ))/i;
const END_WORD =
  /(?<!\p{L})(?:until|till?|exp(?:ires?|iry|iration)?|ends?|bis|jusqu|hasta|até|до)(?!\p{L})/iu;
const TEMPORARY = /\btemp(?:orary)?(?: ?ban(?:ned)?)?\b/i;
const TICK = /^\[[x ]\]|[✓✔✅☑✗✘❌✖]/iu;
const UNSETTLING: readonly (State | undefined)[] = [
  'yes',
  'no',
  'refused',
  'pending',
  'expired',
  'lifted',
  'lesser',
];
const MEMBER_WORDS =
  /white ?list|allow ?list|\b(?:vips?|reserved?|permissions|admins|moderators|staff|donors?|donators?|supporters?|patrons?|roster|members|applica(?:nts?|tions?)|sign-?ups?)\b/i;
const BAN_WORDS = /\b(?:un)?ban(?:s|ned|list)?\b|\bban[A-Z_]|black ?list|cheaters|gebannt|бан/i;

const ROLES =
  /^(?:(?:super|head|senior|trial|junior)?(?:admin(?:istrator)?|mod(?:erator)?)|owner|staff|vip|whitelist|donor|donator|supporter|member|reserved?)$/;

export const OR_PLAIN_TEXT = 'If it is only a remark, set the remarks option to text.';

export function saysUndone(text: string): boolean {
  return UNDONE.test(text.slice(0, 500).replace(NOT_THIS_BAN, ''));
}

/** Whether it gives an end in so many words, as opposed to the day of the offence. */
export function saysEnd(text: string): boolean {
  if (TEMPORARY.test(text)) return true;
  if (
    END_WORD.test(text) &&
    /\d|\b(?:next|tomorrow|wipe|jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)/i.test(text)
  )
    return true;
  return mentionsLength(text) && !NOT_A_TERM.test(text);
}

export function namesBans(text: string): boolean {
  return BAN_WORDS.test(text);
}

export function namesMembers(text: string): boolean {
  return MEMBER_WORDS.test(text) && !namesBans(text);
}

export function isRole(text: string): boolean {
  return ROLES.test(wordKey(text));
}

/** The parts of a remark that may be the cells of a table with no header. */
export function partsOf(text: string): string[] {
  return text.split(/[,;|\t(]| - /, 20).map((part) => part.trim());
}

export function undoneDoubt(text: string): Doubt {
  const message = `${quoted(text)} may mean that this entry does not hold, so it is left out. ${OR_PLAIN_TEXT}`;
  return { message, option: 'remarks' };
}

export function endDoubt(text: string): Doubt {
  const message =
    `${quoted(text)} may say when this ends, so it is left out. Put the end in a column headed Expires, ` +
    `or name its column with the columns option, such as "3=expires". ${OR_PLAIN_TEXT}`;
  return { message, option: 'remarks' };
}

/** For text on an id's line that no heading explains. */
export function doubtInRemark(text: string, { isComment = false } = {}): Doubt | undefined {
  if (!text) return undefined;
  const parts = partsOf(text);
  const last = parts.length > 1 ? (parts.at(-1) ?? '') : '';
  const isMark = (part: string): boolean => part.length > 1 && UNSETTLING.includes(stateOf(part));
  if (saysUndone(text) || TICK.test(text) || parts.some(isMark) || /^[xyn]$/i.test(last))
    return undoneDoubt(text);
  const mayEnd = saysEnd(text) || (!isComment && (mentionsDate(text) || /^[1-9]\d{0,5}$/.test(last)));
  return mayEnd ? endDoubt(text) : undefined;
}

/** What a title such as `Unbanned:` or `# VIPs` says of the entries below it, up to the next title. */
export function doubtUnderTitle(
  title: string,
  { kind, remarks }: ReadOptions,
  asBans: boolean,
): Doubt | undefined {
  if (title.split(/\s+/).length > 6) return undefined;
  const under = `This entry is under the title ${quoted(title)}`;
  const state = stateOf(title);
  const isBanList = !asBans && state === 'banned';
  const isUndone = saysUndone(title) || (UNSETTLING.includes(state) && /\p{L}{5}/u.test(title));
  if (!remarks && (isUndone || isBanList)) {
    return { message: `${under}, so it may not hold and is left out. ${OR_PLAIN_TEXT}`, option: 'remarks' };
  }
  if (!asBans || kind === 'bans' || !namesMembers(title)) return undefined;
  const message = `${under}, so it may not be a ban. Set the group option to the group it is for, or kind to bans.`;
  return { message, option: 'group' };
}
