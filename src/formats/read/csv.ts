import { parse } from 'csv-parse';
import { parse as parseAtOnce } from 'csv-parse/sync';
import { trimInvisible } from '../../identifiers/parse.ts';
import type { Pace } from '../../platform/pace.ts';
import { unguardCell } from '../cells.ts';
import { fieldOf, ID_FIELDS } from './headings.ts';
import { looksLikeId } from './id-cell.ts';
import { MAX_ROWS, Refusal, tooManyRows } from './result.ts';

export interface Row {
  line: number;
  cells: string[];
}

export interface Table {
  header: Row;
  rows: Row[];
  /** Whatever stands above the header. */
  title: string;
}

export interface Header extends Row {
  delimiter: string;
  /** Where its line starts in the text. */
  offset: number;
  /** How many of its headings are known. */
  known: number;
}

const DELIMITERS = [',', ';', '\t', '|'];
const HEADER_WITHIN_LINES = 50;
const MAX_COLUMNS = 500;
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

/** Of the lines above the first id, the one with the most known headings; of equals, the widest and lowest. */
export function findHeader(text: string): Header | undefined {
  let best: (Header & { score: number }) | undefined;
  let offset = 0;
  for (const [index, whole] of text.split('\n', HEADER_WITHIN_LINES).entries()) {
    const source = whole.slice(0, 10_000);
    const splits = DELIMITERS.map((delimiter) => ({ delimiter, cells: splitLine(source, delimiter) }));
    if (best && splits.some(({ cells }) => cells.some(looksLikeId))) break;
    for (const { delimiter, cells } of /^\s*(?:\/\/|sep=|"sep=)/i.test(source) ? [] : splits) {
      if (cells.some(looksLikeId)) return best;
      const fields = cells.map(fieldOf).filter((field) => field && field !== 'other');
      const filled = cells.filter(Boolean).length;
      if (filled < 2 && !fields.some((field) => ID_FIELDS.includes(field))) continue;
      if (fields.length === 0 && source.startsWith('#')) continue;
      const score = fields.length * MAX_COLUMNS + filled;
      if (!best || score > best.score || (score === best.score && best.offset < offset)) {
        best = { line: index + 1, cells, delimiter, offset, known: fields.length, score };
      }
    }
    offset += whole.length + 1;
  }
  return best;
}

/** Also true of the rules that a Markdown table has, and of a header repeated further down. */
function isFiller(cells: string[], header: Header): boolean {
  return (
    cells.every((cell) => /^:?[-=]*:?$/.test(trimInvisible(cell))) ||
    cells.every((cell, index) => cell === header.cells[index]) ||
    (cells.length === 1 && /^(?:#|\/\/)/.test(cells[0] ?? ''))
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
      const cells = record.map(cleanCell);
      if (!isFiller(cells, header)) rows.push({ line, cells });
      for (const cell of record) if (cell.includes('\n')) line += cell.split('\n').length - 1;
      line++;
      return null;
    },
  });
  const failed = new Promise<boolean>((resolve) => {
    parser.on('error', () => resolve(true)).on('finish', () => resolve(false));
  });
  // The parser is slow on rows of another width than its first, and a header often is.
  const below = text.slice(text.indexOf('\n', header.offset) + 1 || text.length);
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
  return { header, rows, title: text.slice(0, header.offset) };
}
