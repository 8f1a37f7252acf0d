/** Reads when a row ends, from its end date or from its length and start. */

import { quoted } from '../../../identifiers/parse.ts';
import { meansPermanent, type ParsedDate, parseDate } from '../dates.ts';
import { endAfter, lengthMs } from '../lengths.ts';
import type { Reading } from '../reading.ts';
import { isBlank } from '../words.ts';
import type { Columns } from './columns.ts';
import { type Column, labelOf, nameOf } from './survey.ts';

const TIME_OF_DAY = /^\d\d?:\d\d(?::\d\d)?(?: ?[ap]m)?$/i;

function parseEnd(text: string, column: Column, start: Date | undefined, { dates }: Reading): ParsedDate {
  if (meansPermanent(text)) return { ok: true, date: null };
  const isLength = column.field !== 'expires';
  const ms = isLength || /\p{L}$/u.test(text) ? lengthMs(text, column.unit) : undefined;
  if (ms) return endAfter(text, ms, start);
  if (isLength && /^\d+$/.test(text)) {
    const message = `The lengths in column ${nameOf(column)} have no unit. Set the columns option to "${labelOf(column)}=" and one of seconds, minutes, hours or days.`;
    return { ok: false, message, option: 'columns' };
  }
  const date = parseDate(text, dates);
  if (date.ok || date.option === 'dates' || !isLength) return date;
  const example = /^\d+ ?m$/i.test(text) ? `${text}=${Number.parseInt(text, 10)} months` : `${text}=7 days`;
  const message = `${quoted(text)} is not a clear length. Write it out, or set the values option, such as ${quoted(example)}.`;
  return { ok: false, message, option: 'values' };
}

/** A column such as End time gives the hour of the date in another. */
function endCells(
  cells: string[],
  columns: Column[],
  { meaningOf }: Reading,
): { text: string; column: Column }[] {
  const filled = columns.flatMap((column) => {
    const cell = cells[column.index] ?? '';
    const text = meaningOf(cell) ?? cell;
    return isBlank(text) || (column.field === 'action' && !lengthMs(text)) ? [] : [{ text, column }];
  });
  const [day, hour] = filled;
  if (!day || hour?.column.field !== 'expires' || !TIME_OF_DAY.test(hour.text)) return filled;
  return [{ ...day, text: `${day.text} ${hour.text}` }, ...filled.slice(2)];
}

export function endReader(
  { at }: Columns,
  reading: Reading,
): (cells: string[], start: Date | undefined) => ParsedDate {
  const columns = [...(at.expires ?? []), ...(at.length ?? []), ...(at.action ?? [])];
  const { out } = reading;
  return (cells, start) => {
    const [first, ...others] = endCells(cells, columns, reading).map(({ text, column }) => ({
      text,
      column,
      end: parseEnd(text, column, start ?? reading.start, reading),
    }));
    if (!first) return { ok: true, date: null };
    if (!first.end.ok) return first.end;
    const { date } = first.end;
    const saysPermanent = ({ end }: typeof first): boolean => end.ok && end.date === null;
    const other = others.find((each) => saysPermanent(each) !== (date === null));
    if (!other) return first.end;
    // Programs that store start + length as the end give a permanent ban an end that equals its start.
    if (date && date.getTime() === start?.getTime()) return other.end;
    const ignore = `Set the columns option to "${labelOf(first.column)}=ignore" or "${labelOf(other.column)}=ignore".`;
    const message = `${quoted(first.text)} and ${quoted(other.text)} disagree on whether this is permanent. ${ignore}`;
    if (!date) return { ok: false, message, option: 'columns' };
    out.note(out.line, { message: `${message} It is read with its end.`, option: 'columns' });
    return first.end;
  };
}
