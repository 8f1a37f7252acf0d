import type { Line } from '../../../adapters/game-file.ts';
import { isGameId, quoted } from '../../identifiers/parse.ts';
import { looksLikeCommand, removesMember, unbans } from './commands.ts';
import {
  holdsId,
  type IdRules,
  lookRounded,
  looksLikeId,
  type ParsedId,
  parseId,
  typeNamed,
  unbracket,
} from './id-cell.ts';
import { holdsErrorCell, isComment } from './lines.ts';
import type { ReadOptions } from './options.ts';
import type { Reading } from './reading.ts';
import { doubtInRemark, doubtUnderTitle, isRole, OR_PLAIN_TEXT, partsOf } from './remarks.ts';
import type { Doubt } from './result.ts';

const COMMENT = /(?<!:)\/\/|\s#/;
const BULLET = /^(?:[-*•]|#\d{1,6}[.):]?|\d{1,6}[.)])\s+/;
const SEPARATORS = /[\s,;|]+/;
const LOGGED =
  /^\[?\d\d?:\d\d|\b(?:joined|(?:dis)?connect(?:ed|ing)|logged (?:in|out)|reported by|was kicked|killed by|online ids)\b/i;
const SAMPLE_LINES = 50;

/** The words of a line, up to any comment. */
export function wordsOf(text: string): string[] {
  const [body = ''] = text.replace(BULLET, '').split(COMMENT, 1);
  // The comma in a rounded id does not end it.
  return body
    .replace(/\b(\d),(\d+E\+)/gi, '$1.$2')
    .split(SEPARATORS)
    .map(unbracket)
    .filter(Boolean);
}

function namesGameId(word: string): boolean {
  const parsed = parseId(word);
  return !parsed.ok || isGameId(parsed.identifier);
}

function trimRemark(text: string): string {
  return text
    .slice(0, 2000)
    .replace(/\(\)|\[\]|``|\*{4}/g, '')
    .replace(/^(?:[\s,;|:#-]|\/\/)+|[\s,;|:-]+$/g, '')
    .replace(/^"(.*)"$/, '$1');
}

interface SplitLine {
  players: ParsedId[][];
  remark: string;
  /** Nothing but ids stands before its comment, if it has one. */
  onlyIds?: boolean;
}

/** A line is several players, or one player with a name or remark before or after their ids. */
function splitLine(text: string, rules: IdRules): SplitLine {
  const alone = (): SplitLine => ({ players: [[parseId(text, rules)]], remark: '' });
  if (/^(?:name:|[\w:]+$)/i.test(text)) return alone();
  const words = wordsOf(text);
  const found = words.filter((word) => /[^\p{L}]|.{32}/u.test(word) && looksLikeId(word));
  // An address or a mention in the middle of a sentence is not an entry.
  if (found.length === 0 || (found[0] !== words[0] && !found.some(namesGameId))) return alone();
  const labelOf = (word: string): string => words[words.indexOf(word) - 1] ?? '';
  const isDiscord = (word: string): boolean =>
    found.length === 1 && word !== words[0] && typeNamed(labelOf(word)) === 'discord_id';
  const ids = found.map((word) => parseId(word, isDiscord(word) ? { type: 'discord_id' } : rules));
  const remark = trimRemark(found.reduce((rest, word) => rest.replace(word, ''), text.replace(BULLET, '')));
  if (found.length === words.length) return { players: ids.map((id) => [id]), remark, onlyIds: true };
  const types = new Set(ids.map((id) => id.ok && isGameId(id.identifier) && id.identifier.type));
  if (ids.length === 1 || (types.size === ids.length && !types.has(false))) return { players: [ids], remark };
  const problem = 'This line has several ids among other text. Keep one, or put a header row above the list.';
  return { players: [[{ ok: false, problem }]], remark: '' };
}

function doubtInLine(
  text: string,
  { remark, onlyIds }: SplitLine,
  { group, kind }: ReadOptions,
): Doubt | undefined {
  if (!remark) return undefined;
  const start = text.replace(BULLET, '');
  const what =
    !/^\d{17}/.test(start) &&
    (looksLikeCommand(start) ? 'a console command' : LOGGED.test(remark) && 'a line of a log');
  if (what) {
    const message = `${quoted(text)} looks like ${what}, not an entry of a list, so it is left out. ${OR_PLAIN_TEXT}`;
    return { message, option: 'remarks' };
  }
  if (group === undefined && kind === undefined && partsOf(remark).some(isRole)) {
    const message = `${quoted(remark)} names a role, so this may not be a ban. Set the group option to the group it is for, or kind to bans.`;
    return { message, option: 'group' };
  }
  return doubtInRemark(remark, { isComment: onlyIds });
}

async function readLine(
  { line, text }: Line,
  rules: IdRules,
  section: Doubt | undefined,
  { options, out }: Reading,
): Promise<void> {
  const { group } = options;
  const split = splitLine(text, rules);
  const { players, remark } = split;
  const doubt = section ?? (options.remarks ? undefined : doubtInLine(text, split, options));
  const undoes = doubt && (group === undefined ? unbans(text) : removesMember(text));
  for (const player of players) {
    await out.begin(line, text);
    const ids = out.accept(player);
    if (ids.length === 0) continue;
    if (undoes && group === undefined) out.unban(ids);
    else if (undoes && group !== undefined) for (const id of ids) out.removeMember(id, group);
    else if (doubt) out.problem(doubt);
    else if (group === undefined) out.ban(ids, { expiresAt: null, reason: remark });
    else out.member(ids, { expiresAt: null, group, name: remark || undefined });
  }
}

/** Takes comments too, since one can be the title of the lines below it. */
export async function readIdList(lines: () => Iterable<Line>, reading: Reading): Promise<void> {
  const { options, out } = reading;
  const sample: string[] = [];
  for (const { text } of lines()) if (sample.push(text) === SAMPLE_LINES) break;
  const rules = { numbers: options.numbers, rounded: lookRounded(sample, options) };
  let section: Doubt | undefined;
  for (const line of lines()) {
    const { text } = line;
    const commented = isComment(text) || (text.startsWith('#') && !BULLET.test(text));
    const named = holdsId(text) || /^name:/i.test(text);
    if (!named) section = doubtUnderTitle(text, options, options.group === undefined);
    const isRule = !/[\p{L}\d]/u.test(text) && !holdsErrorCell(text);
    if (commented || isRule) await out.pace();
    else await readLine(line, rules, section, reading);
  }
}
