import type { Line } from '../../../adapters/game-file.ts';
import { trimInvisible } from '../../identifiers/parse.ts';

/** Gives the line of each offset, when asked in rising order. */
export function lineCounter(text: string): (offset: number) => number {
  let line = 1;
  let lineEnd = text.indexOf('\n');
  return (offset) => {
    for (; lineEnd >= 0 && lineEnd < offset; lineEnd = text.indexOf('\n', lineEnd + 1)) line++;
    return line;
  };
}

/** What a spreadsheet shows where a formula has failed, in several languages. */
const ERROR_CELL =
  /#(?:N\/[AD]\b|NV\b|Н\/Д|[¡¿]?[\p{Lu}_/0]{3,12}[!?])|^#{4,}$|^Err:\d{3}$|^Loading(?:\.\.\.|…)$/u;
/** `#12 Bo` is a numbered line and `#Bo` can be a name, so a word straight after the sign leaves a doubt. */
const COMMENT = /^(?:\/\/|;\s|#(?:[\s#=*-]|$|\d{7}|\[U:|STEAM_|[\da-f]{32}|[a-z]+\s*=|[a-z]+i[dp] ))/i;

export function holdsErrorCell(text: string): boolean {
  return ERROR_CELL.test(text);
}

export function isComment(text: string): boolean {
  return COMMENT.test(text);
}

/** Each line that is not blank, trimmed. */
export function* allLinesOf(source: string): Iterable<Line> {
  const lineAt = lineCounter(source);
  for (const match of source.matchAll(/\S[^\n]*/g)) {
    const text = trimInvisible(match[0]);
    if (text) yield { line: lineAt(match.index), text };
  }
}

/** As `allLinesOf`, without the lines that are or may be a comment. */
export function* linesOf(source: string): Iterable<Line> {
  for (const line of allLinesOf(source)) if (!/^(?:\/\/|#|;\s)/.test(line.text)) yield line;
}
