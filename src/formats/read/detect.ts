import { GAME_FILE_FORMATS } from '../../../adapters/file-formats.ts';
import type { GameFileFormat } from '../../../adapters/game-file.ts';
import { holdsId, looksLikeId } from './id-cell.ts';
import { wordsOf } from './id-list.ts';
import { allLinesOf, holdsErrorCell, isComment, linesOf } from './lines.ts';
import type { ReadOptions } from './options.ts';
import { blankHeader, findHeader, type Header } from './table/csv.ts';

export type Detected =
  | { kind: 'empty' | 'html' | 'json' | 'id-list' | 'sql' | 'unknown' }
  | { kind: 'csv'; header: Header }
  | { kind: 'game'; game: GameFileFormat };

const SAMPLE_LINES = 300;
const SAMPLE_WIDTH = 2000;
const HTML = /<(?:!doctype\s+html|html|head|body|script|meta|title|div|table|h1|pre|p)[\s>]/i;
/** A line of Bans.cfg can start with a bracket too, and so can a Steam ID. */
const JSON_START = /^\s*(?:\{\s*(?:"|\}\s*$)|\[\s*(?:\{\s*["}]|"|\]\s*$|\d+\s*(?:,|\]\s*$)))/;

function sampleOf(text: string): string[] {
  const sample: string[] = [];
  for (const line of linesOf(text)) if (sample.push(line.text.slice(0, SAMPLE_WIDTH)) === SAMPLE_LINES) break;
  return sample;
}

/** Lines such as `#1 Bo <id>` start like a comment. */
function hasNumberedLines(text: string): boolean {
  let looked = 0;
  for (const { text: line } of allLinesOf(text)) {
    if (!isComment(line) && holdsId(line)) return true;
    if (++looked === SAMPLE_LINES) break;
  }
  return false;
}

/** Tells a file's format from its content alone, since files get renamed and addresses have no extension. */
export function detect(text: string, options: ReadOptions): Detected {
  const sample = sampleOf(text);
  if (sample.length === 0) return { kind: hasNumberedLines(text) ? 'id-list' : 'empty' };
  const start = sample.slice(0, 20).join('\n');
  if (JSON_START.test(start)) return { kind: 'json' };
  if (sample.some((line) => /^(?:INSERT INTO|CREATE TABLE) [`"\w]/.test(line))) return { kind: 'sql' };
  const markup = /^<(?![@]|https?:)/.test(start);
  const [best] = GAME_FILE_FORMATS.map((game) => ({ game, lines: game.detect(sample) })).sort(
    (a, b) => b.lines - a.lines,
  );
  if (markup && HTML.test(start) && !(best?.lines === sample.length && start.startsWith('<?xml'))) {
    return { kind: 'html' };
  }
  if (markup && best?.lines === sample.length) return { kind: 'game', game: best.game };
  const header = findHeader(text);
  // A table's notes can quote lines of any other format, so a clear header at the top settles it.
  if (header && header.known > 2 && !text.startsWith('#', header.offset)) return { kind: 'csv', header };
  const unclaimed = sample.filter((line) => !best?.game.detect([line]));
  const withIds = unclaimed.filter((line) => wordsOf(line).some(looksLikeId)).length;
  const bare = unclaimed.filter((line) => looksLikeId(wordsOf(line)[0] ?? '')).length;
  // Neither a script's other commands nor the stray ids in a file of admins make it a list of players to ban.
  const rivals = best?.game.listsMembers && !header ? 0 : best?.game.isScript ? bare : withIds;
  if (best && best.lines > 0 && best.lines >= rivals) return { kind: 'game', game: best.game };
  if (header && (header.known > 0 || withIds > 0) && !markup) return { kind: 'csv', header };
  const blank = options.columns !== undefined && blankHeader(text);
  if (blank) return { kind: 'csv', header: blank };
  // One id somewhere in a log or a letter does not make it a list.
  return {
    kind:
      withIds > 0 && withIds * 4 >= sample.filter((line) => !holdsErrorCell(line)).length
        ? 'id-list'
        : 'unknown',
  };
}
