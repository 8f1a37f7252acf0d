import { type ParsedIdentifier, quoted } from '../../identifiers/parse.ts';
import type { Collector } from './collector.ts';
import { type Columns, findColumns } from './columns.ts';
import type { Row, Table } from './csv.ts';
import { type DateRules, orderOf } from './dates.ts';
import type { Field } from './headings.ts';
import { looksLikeId, parseId, parseIdCell, typeNamed } from './id-cell.ts';
import { type ReadOptions, Refusal } from './result.ts';
import { readBanRow, readGroupRow, readMemberRow, type TableRow } from './table-row.ts';
import { createZone } from './zone.ts';

const NO_ID = /^(?:[-–—?]|n\/a|null|none|unknown)?$/i;

function idsIn({ cells }: Row, { ids, at }: Columns): ParsedIdentifier[] {
  const declared = at.type === undefined ? undefined : typeNamed(cells[at.type] ?? '');
  return ids.flatMap(({ index, type, rounded }): ParsedIdentifier[] => {
    const cell = cells[index] ?? '';
    if (cell === '' || (declared !== 'name' && NO_ID.test(cell))) return [];
    if (!rounded || !/^\d{15}00$/.test(cell)) return parseIdCell(cell, type ?? declared);
    const problem =
      `${quoted(cell)} ends in 00 like every id in its column, so a spreadsheet has rounded them. ` +
      'Format the column as Text, then paste the ids in again from where they came.';
    return [{ ok: false, problem }];
  });
}

/** A stray quote pairs up with one further down, and the rows between become the text of one cell. */
function swallowsRows({ cells }: Row, { ids, at }: Columns): boolean {
  const isOwnExport = at.shadow !== undefined || at.groupActive !== undefined;
  const spans = (cell: string, index: number): boolean =>
    cell.includes('\n') && ids.every((id) => id.index !== index);
  const below = isOwnExport ? [] : cells.filter(spans).flatMap((cell) => cell.split('\n', 5).slice(1));
  return below.some((text) => {
    const parts = text.split(/[,;\t|]/);
    return parts.length > 1 && ids.some(({ index }) => looksLikeId(parts[index] ?? ''));
  });
}

function dateRules(
  { header, rows }: Table,
  { at }: Columns,
  options: ReadOptions,
  fallback: DateRules,
): DateRules {
  const columns = [at.expires, at.bannedAt, at.liftedAt].filter((index) => index !== undefined);
  const saysUtc = columns.some((index) => /\b(?:UTC|GMT)\b(?! ?[+-])/i.test(header.cells[index] ?? ''));
  const order =
    options.dates ?? orderOf(rows.flatMap(({ cells }) => columns.map((index) => cells[index] ?? '')));
  return { order, zone: saysUtc && !options.timezone ? createZone('UTC') : fallback.zone };
}

function holdsMembers({ title, header }: Table, { at }: Columns, options: ReadOptions): boolean {
  if (options.group !== undefined) return true;
  if (at.reason !== undefined) return false;
  if (at.group !== undefined) return true;
  const words = `${title} ${header.cells.join(' ')}`;
  if (!/white ?list|\bvip\b|\breserved?\b|permissions/i.test(words) || /\bban/i.test(words)) return false;
  const message = 'This looks like a whitelist, not a ban list. Set the group option to the group it is for.';
  throw new Refusal(message, header.line, 'group');
}

/** Reads rows under headings, from CSV or JSON, as bans or as members. */
export async function readTable(
  table: Table,
  options: ReadOptions,
  rules: DateRules,
  out: Collector,
): Promise<void> {
  const columns = findColumns(table, options.column);
  const dates = dateRules(table, columns, options, rules);
  const asMembers = holdsMembers(table, columns, options);
  const definesGroups = asMembers && options.group === undefined && columns.at.permissions !== undefined;
  const width = table.header.cells.length;
  for (const source of table.rows) {
    const { line, cells } = source;
    await out.nextRow(line);
    if (width > 1 && cells.slice(width).some(Boolean)) {
      out.problem(
        line,
        'This row has more cells than the header. Put quotes around any text with a comma in it.',
      );
      continue;
    }
    if (swallowsRows(source, columns)) {
      out.problem(
        line,
        'A quoted cell here seems to run on over the rows below, which are then not read. Close its quote.',
      );
    }
    const cell = (field: Field): string | undefined => cells[columns.at[field] ?? -1] || undefined;
    const parsed = idsIn(source, columns);
    const discord = cell('discord');
    if (asMembers && discord && parsed.length === 0) parsed.push(parseId(discord, 'discord_id'));
    const row: TableRow = { line, ids: out.accept(line, parsed), cell, dates, out };
    const group = options.group ?? cell('group');
    if (definesGroups && group) readGroupRow(row, group);
    if (parsed.length === 0 && !(definesGroups && group))
      out.problem(line, "This row has no id. Add the player's id.");
    if (row.ids.length === 0) continue;
    if (!asMembers) readBanRow(row);
    else if (group) readMemberRow(row, group);
    else out.problem(line, 'This row names no group. Fill it in, or set the group option.', 'group');
  }
}
