import { parse } from 'csv-parse';
import { parse as parseAtOnce } from 'csv-parse/sync';
import { trimInvisible } from '../../../identifiers/parse.ts';
import type { Pace } from '../../../platform/pace.ts';
import { unguardCell } from '../../cells.ts';
import { holdsId, looksLikeId } from '../id-cell.ts';
import { MAX_ROWS, Refusal, tooManyRows } from '../result.ts';
import { pickHeader } from './header.ts';
import { HEADER_WITHIN_LINES, MAX_COLUMNS, type Row, type Table } from './shape.ts';

export interface Header extends Row {
  delimiter: string;
  /** Where its line starts in the text. */
  offset: number;
  /** How many of its headings are known. */
  known: number;
}

const DELIMITERS = [',', ';', '\t', '|'];
const CHUNK_BYTES = 16 * 1024;
const DIALECT = { record_delimiter: '\n', relax_quotes: true, relax_column_count: true, ltrim: true };

function cleanCell(cell: string): string {
  return unguardCell(cell.trim());
}

/** The parser would take a space after a closing quote as a sign that the quotes are part of the text. */
function closeQuotes(text: string, delimiter: string): string {
  const padded = new RegExp(`(?<!")((?:""){0,9}") {1,200}(?=[${delimiter}\\n]|$)`, 'g');
  return text.includes('" ') ? text.replace(padded, '$1') : text;
}

function splitLine(text: string, delimiter: string): string[] {
  try {
    return (parseAtOnce(closeQuotes(text, delimiter), { ...DIALECT, delimiter })[0] ?? []).map(cleanCell);
  } catch {
    return text.split(delimiter).map(cleanCell);
  }
}

function firstLines(text: string): { line: number; source: string; offset: number }[] {
  let offset = 0;
  return text.split('\n', HEADER_WITHIN_LINES).map((whole, index) => {
    offset += whole.length + 1;
    return { line: index + 1, source: whole.slice(0, 10_000), offset: offset - whole.length - 1 };
  });
}

export function findHeader(text: string): Header | undefined {
  const lines = firstLines(text).filter(({ source }) => !/^\s*(?:\/\/|sep=|"sep=)/i.test(source));
  return pickHeader(
    lines.flatMap(({ line, source, offset }) =>
      DELIMITERS.map((delimiter) => ({ line, offset, delimiter, cells: splitLine(source, delimiter) })),
    ),
  );
}

/** For a table with no header, whose columns an option names by their numbers. */
export function blankHeader(text: string): Header | undefined {
  const rows = firstLines(text).filter(({ source }) => holdsId(source));
  const [widest] = DELIMITERS.flatMap((delimiter) =>
    rows.map(({ source }) => ({ delimiter, cells: splitLine(source, delimiter) })),
  )
    .filter(({ cells }) => cells.some(looksLikeId))
    .sort((a, b) => b.cells.length - a.cells.length);
  return (
    widest && { line: 0, offset: 0, known: 0, delimiter: widest.delimiter, cells: widest.cells.map(() => '') }
  );
}

/** A row that was pasted in with another separator, and has just the header's cells when split by that. */
function resplit(cells: string[], { cells: headings, delimiter }: Header): string[] {
  const filled = cells.findLastIndex(Boolean) + 1;
  if (filled > 1 || headings.length < 2 || !/[,;\t|]/.test(cells[0] ?? '')) return cells;
  const splits = DELIMITERS.filter((other) => other !== delimiter).map((other) =>
    splitLine(cells[0] ?? '', other),
  );
  return (
    splits.find((split) => split.length === headings.length && split.filter(looksLikeId).length === 1) ??
    cells
  );
}

/** Also true of the rules that a Markdown table has, and of a header repeated further down. */
function isFiller(cells: string[], header: Header): boolean {
  return (
    cells.every((cell) => /^:?[-=]*:?$/.test(trimInvisible(cell))) ||
    cells.every((cell, index) => cell === header.cells[index])
  );
}

export async function readCsv(text: string, header: Header, pace: Pace): Promise<Table> {
  const rows: Row[] = [];
  let line = header.line + 1;
  let blanks = 0;
  const parser = parse({
    ...DIALECT,
    delimiter: header.delimiter,
    ignore_last_delimiters: MAX_COLUMNS,
    skip_empty_lines: true,
    on_record(record: string[], { empty_lines }) {
      line += empty_lines - blanks;
      blanks = empty_lines;
      const cells = resplit(record.map(cleanCell), header);
      let lastLine = line;
      for (const cell of record) if (cell.includes('\n')) lastLine += cell.split('\n').length - 1;
      if (!isFiller(cells, header)) rows.push({ line, lastLine, cells });
      line = lastLine + 1;
      return null;
    },
  });
  const failed = new Promise<boolean>((resolve) => {
    parser.on('error', () => resolve(true)).on('finish', () => resolve(false));
  });
  // The parser is slow on rows of another width than its first, and a header often is.
  const below = header.line === 0 ? text : text.slice(text.indexOf('\n', header.offset) + 1 || text.length);
  const bytes = Buffer.from(closeQuotes(below, header.delimiter));
  for (let start = 0; start < bytes.length && !parser.errored; start += CHUNK_BYTES) {
    await new Promise((resolve) => parser.write(bytes.subarray(start, start + CHUNK_BYTES), resolve));
    // A spreadsheet can save a million empty rows below the last one in use.
    if (rows.length > MAX_ROWS || line > MAX_ROWS * 5) throw tooManyRows(line);
    await pace();
  }
  parser.end();
  if (await failed) {
    line += parser.info.empty_lines - blanks;
    const message = `A quote that opens on line ${line} is never closed, so the rows below run together. Close or remove it.`;
    throw new Refusal(message, line);
  }
  return { header, rows, title: text.slice(0, header.offset), delimited: true };
}
