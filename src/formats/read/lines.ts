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

/** Each line, trimmed, but for blank ones and those that are only a comment. */
export function* linesOf(source: string): Iterable<Line> {
  const lineAt = lineCounter(source);
  for (const match of source.matchAll(/\S[^\n]*/g)) {
    const text = trimInvisible(match[0]);
    if (text && !/^(?:\/\/|#|;\s)/.test(text)) yield { line: lineAt(match.index), text };
  }
}
