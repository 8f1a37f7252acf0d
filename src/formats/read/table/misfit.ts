/** Finds the rows that do not fit their table, and so cannot be read cell by cell. */

import { quoted } from '../../../identifiers/parse.ts';
import { looksLikeId } from '../id-cell.ts';
import { mentionsDate } from '../lengths.ts';
import type { ReadOptions } from '../options.ts';
import { doubtInRemark, endDoubt, saysEnd, saysUndone, undoneDoubt } from '../remarks.ts';
import type { Doubt } from '../result.ts';
import { stateOf } from '../words.ts';
import type { Columns } from './columns.ts';
import type { Row, Table } from './shape.ts';
import { STATE_FIELDS } from './standing.ts';
import type { Column } from './survey.ts';

/** Only our own CSV has these columns, and its text cells hold nothing but text. */
export function isOwnExport({ at }: Columns): boolean {
  return Boolean(at.shadow ?? at.groupActive);
}

/** A stray quote pairs up with one further down, and the rows between become the text of one cell. */
export function swallowedRows({ line, lastLine = line, cells }: Row, columns: Columns): number {
  if (lastLine === line || isOwnExport(columns)) return 0;
  const { ids } = columns;
  const spans = cells.filter((_, index) => ids.every((id) => id.index !== index));
  return spans
    .flatMap((cell) => cell.split('\n').slice(1))
    .filter((text) => {
      const parts = text.split(/[,;\t|]/);
      return parts.length > 1 && ids.some(({ index }) => looksLikeId(parts[index]?.trim() ?? ''));
    }).length;
}

export function markDoubt({ marked }: Row, { hidden }: ReadOptions): Doubt | undefined {
  if (!marked || hidden) return undefined;
  const message = `This row is ${marked} in the workbook, so it is left out. Set the hidden option to read or skip.`;
  return { message, option: 'hidden' };
}

export function shapeDoubt(
  { cells }: Row,
  { header, delimited }: Table,
  { at }: Columns,
  options: ReadOptions,
): Doubt | undefined {
  const width = header.cells.length;
  if (width > 1 && cells.length > width && cells.slice(width).some(Boolean)) {
    return {
      message: 'This row has more cells than the header. Put quotes around any text with a comma in it.',
    };
  }
  if (!delimited || cells.length >= width || options.remarks) return undefined;
  // A row may leave off its empty last cells, but not if what belongs in them stands further left.
  const lacks = (columns: Column[] = []): boolean => columns.some(({ index }) => index >= cells.length);
  const isPlaced = (index: number): boolean =>
    [at.bannedAt, at.expires, at.length].some((each) => each?.some((column) => column.index === index));
  const lacksEnd = lacks(at.expires) || lacks(at.length);
  const lacksState = STATE_FIELDS.some((field) => lacks(at[field]));
  const shifted = cells.find(
    (cell, index) =>
      (lacksEnd && !isPlaced(index) && (mentionsDate(cell) || saysEnd(cell))) ||
      (lacksState && (saysUndone(cell) || (/[,;\t|]/.test(cell) && doubtInRemark(cell)))),
  );
  if (shifted === undefined) return undefined;
  const message = `This row has fewer cells than the header, and ${quoted(shifted)} may belong in another. Check its separators, or set the remarks option to text.`;
  return { message, option: 'remarks' };
}

/** Staff write "unbanned" or "until May" in the notes of a table that has no column for it. */
export function notesReader(
  columns: Columns,
  unused: Column[],
  options: ReadOptions,
): (cells: string[]) => Doubt | undefined {
  const { at } = columns;
  const notes = [...(at.note ?? []), ...unused.filter(({ field }) => !field || field === 'reason')];
  const watched =
    options.remarks || isOwnExport(columns)
      ? []
      : [...new Set([...notes, ...(at.reason ?? [])])].filter(({ chosen }) => !chosen);
  const hasEnd = Boolean(at.expires ?? at.length ?? at.action ?? at.permanent);
  const hasState = Boolean(at.status ?? at.active ?? at.lifted ?? at.liftedAt ?? at.banned);
  return (cells) => {
    for (const { index, field } of watched) {
      const cell = cells[index];
      if (!cell) continue;
      if (!hasState && (saysUndone(cell) || (field !== 'reason' && stateOf(cell) === 'lifted')))
        return undoneDoubt(cell);
      if (!hasEnd && saysEnd(cell)) return endDoubt(cell);
    }
    return undefined;
  };
}
