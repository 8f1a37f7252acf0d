import type { Line } from '../../../adapters/game-file.ts';
import { isGameId, type ParsedIdentifier, quoted } from '../../identifiers/parse.ts';
import type { Collector } from './collector.ts';
import { mentionsTime } from './dates.ts';
import { looksLikeId, parseId } from './id-cell.ts';
import type { ReadOptions } from './result.ts';

const COMMENT = /(?<!:)\/\/|\s#/;
const BULLET = /^(?:[-*•]|\d{1,6}[.)])\s+/;
const SEPARATORS = /[\s,;|]+/;

/** The words of a line, up to any comment. */
export function wordsOf(text: string): string[] {
  const [body = ''] = text.replace(BULLET, '').split(COMMENT, 1);
  // The comma in a rounded id does not end it.
  return body
    .replace(/\b(\d),(\d+E\+)/gi, '$1.$2')
    .split(SEPARATORS)
    .filter(Boolean);
}

function namesGameId(word: string): boolean {
  const parsed = parseId(word);
  return !parsed.ok || isGameId(parsed.identifier);
}

/** A line is several players, or one player with a name or remark before or after the id. */
function readLine(text: string): { ids: ParsedIdentifier[]; remark: string } {
  const whole = parseId(text);
  if (whole.ok) return { ids: [whole], remark: '' };
  const words = wordsOf(text);
  const ids = words.filter(looksLikeId);
  // An address or a mention in the middle of a sentence is not an entry.
  if (ids[0] !== words[0] && !ids.some(namesGameId)) return { ids: [whole], remark: '' };
  const [id] = ids;
  if (id === undefined) return { ids: [whole], remark: '' };
  if (ids.length > 1 && ids.length < words.length) {
    const problem =
      'This line has several ids among other text. Keep one, or put a header row above the list.';
    return { ids: [{ ok: false, problem }], remark: '' };
  }
  const rest = ids.length > 1 ? '' : text.replace(BULLET, '').replace(id, '').slice(0, 2000);
  const remark = rest.replace(/^(?:[\s,;|:#-]|\/\/)+|[\s,;|:-]+$/g, '').replace(/^"(.*)"$/, '$1');
  return { ids: ids.map((word) => parseId(word)), remark };
}

export async function readIdList(
  lines: Iterable<Line>,
  { group }: ReadOptions,
  out: Collector,
): Promise<void> {
  for (const { line, text } of lines) {
    const { ids, remark } = readLine(text);
    if (mentionsTime(remark) && !COMMENT.test(text)) {
      await out.nextRow(line);
      const advice = 'Put a header row such as "Steam ID,Reason,Expires" above the list.';
      out.problem(
        line,
        `${quoted(remark)} may say when this ends, and a list of ids has no dates. ${advice}`,
      );
      continue;
    }
    for (const parsed of ids) {
      await out.nextRow(line);
      const id = out.accept(line, [parsed]);
      if (group === undefined) out.ban(id, { line, expiresAt: null, reason: remark });
      else out.member(id, { line, expiresAt: null, group, name: remark || undefined });
    }
  }
}
