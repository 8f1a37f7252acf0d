import type { Pace } from '../../../platform/pace.ts';
import { SPREADSHEET_EPOCH_MS } from '../dates.ts';
import { MAX_FILE_BYTES, MAX_ROWS, Refusal, tooLarge, tooManyRows } from '../result.ts';
import { MAX_COLUMNS, type Row } from '../table/shape.ts';
import { DAY_MS } from '../zone.ts';
import { isOn, type Style, type Text, TextVisitor, type Workbook } from './book.ts';
import type { Attributes } from './parts.ts';

const DAYS_TO_1904 = 1_462;
const LAST_DAY = 2_958_465;
/** Stands for a formula whose result the workbook did not save. It reads as a spreadsheet's error. */
const NO_RESULT = '#FORMULA!';
/** What a cell takes in memory besides its text, so that a file of far-apart cells is counted at its cost. */
const CELL_BYTES = 4;

function placeOf(reference: string): { column: number; line: number } | undefined {
  const [, letters, line] = /^([A-Z]{1,3})(\d+)$/.exec(reference) ?? [];
  if (!letters) return undefined;
  return {
    column: [...letters].reduce((sum, letter) => sum * 26 + letter.charCodeAt(0) - 64, 0) - 1,
    line: Number(line),
  };
}

function numberText(written: string, style: Style | undefined, { from1904 }: Workbook): string {
  const number = Number(written);
  if (Number.isNaN(number)) return written;
  // A spreadsheet keeps 15 digits of a number, whatever it writes. In this form, an id is reported as rounded.
  if (number >= 1e15) return number.toExponential(14).toUpperCase();
  if (!style?.isDate || number <= 0 || number > LAST_DAY) return String(number);
  const days = number + (from1904 && number >= 1 ? DAYS_TO_1904 : 0);
  const time = new Date(SPREADSHEET_EPOCH_MS + Math.round((days * DAY_MS) / 1_000) * 1_000).toISOString();
  return number < 1 ? time.slice(11, 19) : time.slice(0, 19).replace('T', ' ').replace(' 00:00:00', '');
}

function cellText({ t: type, s }: Attributes, value: Text, hasFormula: boolean, book: Workbook): Text {
  const style = book.styles[Number(s ?? 0)];
  const { text, struck } =
    type === 's' && value.text
      ? (book.strings[Number(value.text)] ?? { text: '#REF!', struck: false })
      : value;
  const shown = (): string => {
    if (!text) return hasFormula && type !== 'str' && type !== 's' ? NO_RESULT : '';
    if (type === 'b') return isOn(text) ? 'TRUE' : 'FALSE';
    return type === undefined || type === 'n' ? numberText(text, style, book) : text;
  };
  return { text: shown(), struck: struck || style?.struck === true };
}

/** A cell that is merged over several rows is stored in the first alone, and is meant for them all. */
async function fillMerged(
  rows: Row[],
  ranges: string[],
  spend: (size: number) => void,
  pace: Pace,
): Promise<void> {
  const indexes = new Map(ranges.length > 0 ? rows.map(({ line }, index) => [line, index]) : []);
  for (const range of ranges) {
    await pace();
    const [from, to] = range.split(':').map(placeOf);
    const top = indexes.get(from?.line ?? 0);
    const text = from && rows[top ?? -1]?.cells[from.column];
    if (!from || !to || top === undefined || !text) continue;
    for (let index = top + 1, row = rows[index]; row && row.line <= to.line; row = rows[++index]) {
      spend(text.length + Math.max(1, from.column - row.cells.length) * CELL_BYTES);
      while (row.cells.length <= from.column) row.cells.push('');
      row.cells[from.column] ||= text;
    }
  }
}

/** The rows that hold anything, as text. With `until`, it stops soon after the first row for which that is true. */
export async function readSheet(
  book: Workbook,
  path: string,
  pace: Pace,
  until?: (row: Row) => boolean,
): Promise<Row[]> {
  const rows: Row[] = [];
  const merged: string[] = [];
  const value = new TextVisitor();
  let row: Row = { line: 0, cells: [] };
  let cell: Attributes = {};
  let [column, size, hasFormula, done] = [-1, 0, false, false];
  // Cells share their strings, so a small file can stand for a great deal of text.
  const spend = (more: number): void => {
    size += more;
    if (size > MAX_FILE_BYTES) throw tooLarge();
  };
  const closeCell = (): void => {
    const { text, struck } = cellText(cell, value.take(), hasFormula, book);
    if (!text) return;
    if (column >= MAX_COLUMNS)
      throw new Refusal(
        `The sheet has more than ${MAX_COLUMNS} columns. Delete those that are not needed.`,
        row.line,
      );
    spend(text.length + Math.max(1, column - row.cells.length) * CELL_BYTES);
    while (row.cells.length < column) row.cells.push('');
    row.cells[column] = text;
    if (struck) row.marked = 'struck through';
  };
  await book.parts.walk(path, {
    open(tag, attributes) {
      if (tag === 'row') {
        row = { line: Number(attributes.r) || row.line + 1, cells: [] };
        if (isOn(attributes.hidden) || attributes.ht === '0') row.marked = 'hidden';
        column = -1;
      } else if (tag === 'c') {
        [cell, hasFormula, column] = [attributes, false, placeOf(attributes.r ?? '')?.column ?? column + 1];
      } else if (tag === 'f') hasFormula = true;
      else if (tag === 'mergeCell') merged.push(attributes.ref ?? '');
      value.open(tag, attributes);
    },
    text: (text) => value.text(text),
    close(tag) {
      value.close(tag);
      if (tag === 'c') closeCell();
      if (tag !== 'row' || row.cells.length === 0) return;
      if (rows.push(row) > MAX_ROWS + 1) throw tooManyRows(row.line);
      done ||= until?.(row) === true;
    },
    isDone: () => done,
  });
  await fillMerged(rows, merged, spend, pace);
  return rows;
}
