import { quoted } from '../../../identifiers/parse.ts';
import { listOf } from '../../../platform/text.ts';
import { holdsId } from '../id-cell.ts';
import { readIdList } from '../id-list.ts';
import type { Reading } from '../reading.ts';
import { namesMembers, saysUndone } from '../remarks.ts';
import { Refusal } from '../result.ts';
import { pickHeader } from '../table/header.ts';
import { markDoubt } from '../table/misfit.ts';
import { HEADER_WITHIN_LINES, type Row } from '../table/shape.ts';
import { readTable } from '../table/table.ts';
import type { Workbook } from './book.ts';
import { readSheet } from './sheet.ts';

export { openWorkbook } from './book.ts';

type Sheet = Workbook['sheets'][number];

const namesPlayer = ({ cells }: Row): boolean => cells.some(holdsId);

function askForSheet(fault: string, sheets: Sheet[]): Refusal {
  const names = listOf(sheets.map(({ name }) => quoted(name)));
  return new Refusal(
    `${fault} Set the sheet option to one of ${names}, and import each on its own.`,
    1,
    'sheet',
  );
}

/** The sheet that the option names, or else the only one with ids in it. */
async function pickSheet(book: Workbook, { options, out }: Reading): Promise<{ sheet: Sheet; rows: Row[] }> {
  const { sheets } = book;
  if (options.sheet !== undefined) {
    const wanted = options.sheet.trim().toLowerCase();
    const sheet =
      sheets.find(({ name }) => name.trim().toLowerCase() === wanted) ?? sheets[Number(wanted) - 1];
    if (!sheet) throw askForSheet(`The workbook has no sheet ${quoted(options.sheet)}.`, sheets);
    return { sheet, rows: await readSheet(book, sheet.path, out.pace) };
  }
  const found: { sheet: Sheet; rows: Row[] }[] = [];
  for (const sheet of sheets) {
    const rows = await readSheet(book, sheet.path, out.pace, found.length > 0 ? namesPlayer : undefined);
    if (sheets.length === 1 || rows.some(namesPlayer)) found.push({ sheet, rows });
  }
  const [only, another] = found;
  if (!only) throw askForSheet('No sheet of the workbook holds player ids.', sheets);
  if (another)
    throw askForSheet(
      'Several sheets hold player ids.',
      found.map(({ sheet }) => sheet),
    );
  return only;
}

/** A sheet with no header is a list, each of whose rows is a line. */
async function readAsList(rows: Row[], title: string, reading: Reading): Promise<void> {
  const { options, out } = reading;
  const isSetApart = (row: Row): boolean => row.marked !== undefined && options.hidden !== 'read';
  const lines = rows
    .filter((row) => !isSetApart(row))
    .map(({ line, cells }) => ({ line, text: cells.filter(Boolean).join('\t') }));
  const titled =
    namesMembers(title) || saysUndone(title) ? [{ line: 0, text: `# ${title}` }, ...lines] : lines;
  await readIdList(() => titled, reading);
  await out.checkLines(lines);
  for (const row of rows.filter(isSetApart)) {
    await out.begin(row.line, row.cells);
    const doubt = markDoubt(row, options);
    if (doubt) out.problem(doubt);
    else out.ignore();
  }
}

export async function readWorkbook(book: Workbook, reading: Reading): Promise<void> {
  const { options, out } = reading;
  const { sheet, rows } = await pickSheet(book, reading);
  out.sheet = sheet.name;
  if (rows.length === 0) out.note(1, { message: 'The sheet is empty. Check that it is the right one.' });
  const found = pickHeader(rows.slice(0, HEADER_WITHIN_LINES));
  if (!found && options.columns === undefined) return readAsList(rows, sheet.name, reading);

  const line = found?.line ?? 0;
  const above = rows
    .filter((row) => row.line < line)
    .map((row) => ({ line: row.line, text: row.cells.join(' ').trim() }));
  const below = rows.filter((row) => row.line > line);
  // Unlike in CSV, a cell to the right of the last heading has not slipped there: its column has no heading.
  const width = below.reduce((widest, { cells }) => Math.max(widest, cells.length), found?.cells.length ?? 0);
  const header = { line, cells: Array.from({ length: width }, (_, index) => found?.cells[index] ?? '') };
  await readTable(
    { header, rows: below, title: [...above.map(({ text }) => text), sheet.name].join('\n') },
    reading,
  );
  await out.checkLines(above);
}
