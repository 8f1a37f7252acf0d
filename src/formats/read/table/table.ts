import { isGameId, quoted } from '../../../identifiers/parse.ts';
import { plural } from '../../../platform/text.ts';
import { type DateRules, orderOf, parseDate } from '../dates.ts';
import { holdsId, type ParsedId, parseId, parseIdCell, typeNamed } from '../id-cell.ts';
import { holdsErrorCell, isComment } from '../lines.ts';
import type { Reading } from '../reading.ts';
import { doubtInRemark, doubtUnderTitle } from '../remarks.ts';
import type { Doubt } from '../result.ts';
import { createZone } from '../zone.ts';
import { type Columns, describeUse, findColumns } from './columns.ts';
import { endReader } from './end.ts';
import { type Field, knownHeadings } from './headings.ts';
import { isOwnExport, markDoubt, notesReader, shapeDoubt, swallowedRows } from './misfit.ts';
import { askAboutColumns, kindOf } from './questions.ts';
import { BAN_FIELDS, GROUP_FIELDS, MEMBER_FIELDS, readBanRow, readGroupRow, readMemberRow } from './row.ts';
import type { Row, Table } from './shape.ts';
import { isSourceBans, restateSourceBans, sourceBansColumns } from './sourcebans.ts';
import { STATE_FIELDS, standingReader } from './standing.ts';

const NO_ID = /^(?:[-–—?]|n\/a|null|none|unknown)?$/i;
const MOST_TABLES = 20;

/** The player's ids, and any other text in their cells. */
function idsIn(cells: string[], { ids: columns, at, all }: Columns): { parsed: ParsedId[]; rest: string } {
  const declared = at.type?.[0] && typeNamed(cells[at.type[0].index] ?? '');
  const parsed: ParsedId[] = [];
  // Under a lone heading, further cells are remarks.
  let rest = all.length === 1 ? cells.slice(1).filter(Boolean).join(', ') : '';
  for (const column of columns) {
    const cell = cells[column.index] ?? '';
    if (cell === '' || (declared !== 'name' && NO_ID.test(cell))) continue;
    const found = parseIdCell(cell, column.type || !declared ? column : { ...column, type: declared });
    const types = found.ids.flatMap((id) => (id.ok && isGameId(id.identifier) ? id.identifier.type : []));
    if (found.rest && new Set(types).size < types.length) {
      parsed.push({ ok: false, problem: `${quoted(cell)} has several ids among other text. Keep one.` });
      continue;
    }
    parsed.push(...found.ids);
    if (found.rest) rest = `${found.rest} ${rest}`.trim();
  }
  return { parsed, rest };
}

function dateRules({ rows }: Table, { at }: Columns, { options, dates }: Reading): DateRules {
  const columns = [at.expires ?? [], at.bannedAt ?? [], at.liftedAt ?? []].flat();
  const saysUtc = columns.some(({ heading }) => /\b(?:UTC|GMT)\b(?! ?[+-])/i.test(heading));
  const order =
    options.dates ?? orderOf(rows.flatMap(({ cells }) => columns.map(({ index }) => cells[index] ?? '')));
  return { order, zone: saysUtc && !options.timezone ? createZone('UTC') : dates.zone };
}

/** In a log of bans and unbans the last word counts, and some logs put the newest first. */
function oldestFirst({ rows }: Table, { at }: Columns, dates: DateRules): Row[] {
  const column = at.action && at.bannedAt?.[0];
  if (!column) return rows;
  const [first, last] = [rows[0], rows.at(-1)].map((row) => parseDate(row?.cells[column.index] ?? '', dates));
  return first?.ok && last?.ok && first.date && last.date && first.date > last.date
    ? rows.toReversed()
    : rows;
}

async function readRows(table: Table, given: Reading): Promise<void> {
  const { options, out } = given;
  const columns = await findColumns(table, given);
  const { at } = columns;
  const reading = { ...given, dates: dateRules(table, columns, given) };
  const { asBans, doubt: kindDoubt } = kindOf(table, columns, reading);
  const byRow = !asBans && options.group === undefined;
  const definesGroups = byRow && at.permissions !== undefined;
  const { unused, ...use } = describeUse(columns, [
    ...STATE_FIELDS,
    ...(asBans ? BAN_FIELDS : MEMBER_FIELDS),
    ...(!asBans && at.length ? (['bannedAt'] as const) : []),
    ...(byRow ? ([at.group ? 'group' : 'role'] as const) : []),
    ...(definesGroups ? GROUP_FIELDS : []),
  ]);
  out.columns ??= use;
  const columnDoubt = askAboutColumns(table, columns, unused, asBans, reading);
  const standingOf = standingReader(columns, asBans, reading);
  const endOf = endReader(columns, reading);
  const doubtInNotes = notesReader(columns, unused, options);
  const lastTitle =
    table.title
      .trim()
      .split('\n')
      .at(-1)
      ?.replace(/[,;\t|"]+/g, ' ')
      .trim() ?? '';
  let section: Doubt | undefined = doubtUnderTitle(lastTitle, { ...options, kind: 'bans' }, asBans);

  for (const source of oldestFirst(table, columns, reading.dates)) {
    const { line, lastLine, cells } = source;
    const [first = ''] = cells;
    const commented = table.delimited && isComment(first) && first !== '#' && !isOwnExport(columns);
    const lone = definesGroups ? undefined : loneText(cells);
    if (lone !== undefined) section = doubtUnderTitle(lone, options, asBans);
    if (commented && lone !== undefined) continue;
    await out.begin(line, cells, lastLine);
    const swallowed = swallowedRows(source, columns);
    const misfit = markDoubt(source, options) ?? shapeDoubt(source, table, columns, options);
    if (source.marked && options.hidden === 'skip') out.ignore();
    else if (commented && (cells.length === 1 || holdsId(first))) out.ignore();
    else if (commented)
      out.problem({ message: 'This row may be commented out. Take off its first sign, or remove it.' });
    else if (swallowed > 0) {
      out.problem({
        message: `A quoted cell here runs on to line ${lastLine}, so this row and ${plural(swallowed, 'more', 'more')} are left out. Close its quote.`,
      });
      out.countAsReported(swallowed);
    } else if (misfit) out.problem(misfit);
    else {
      const { parsed, rest } = idsIn(cells, columns);
      const cell = (field: Field): string | undefined =>
        firstFilled(cells, at[field]) ?? (rest && field === (asBans ? 'reason' : 'name') ? rest : undefined);
      const discord = asBans || parsed.length > 0 ? undefined : cell('discord');
      const ids = out.accept(discord ? [parseId(discord, { type: 'discord_id' })] : parsed);
      const row = {
        ids,
        cell,
        reading,
        standing: standingOf(cells),
        end: (start?: Date) => endOf(cells, start),
      };
      const group = definesGroups ? cell('group') : undefined;
      if (group) readGroupRow(row, group);
      else if (parsed.length === 0 && !discord)
        out.problem({ message: "This row has no id. Add the player's id." });
      if (ids.length === 0) continue;
      const doubt =
        kindDoubt ??
        columnDoubt ??
        section ??
        (options.remarks ? undefined : doubtInRemark(rest)) ??
        doubtInNotes(cells);
      if (doubt) out.problem(doubt);
      else if (asBans) readBanRow(row);
      else readMemberRow(row);
    }
  }
}

function firstFilled(cells: string[], columns: Columns['all'] = []): string | undefined {
  for (const { index } of columns) if (cells[index]) return cells[index];
  return undefined;
}

/** The text of a row that has only one cell filled and names nobody, and so may be a title. */
function loneText(cells: string[]): string | undefined {
  const at = cells.findIndex(Boolean);
  const text = cells[at] ?? '';
  return at === cells.findLastIndex(Boolean) && !holdsId(text) && !holdsErrorCell(text) ? text : undefined;
}

/** A second header further down starts another table, whose columns may be in another order. */
async function splitTables(table: Table, { out }: Reading): Promise<Table[]> {
  const tables: Table[] = [{ ...table, rows: [] }];
  for (const row of table.rows) {
    await out.pace();
    const { rows } = tables.at(-1) ?? table;
    const { known, namesPlayer } = knownHeadings(row.cells);
    if (!namesPlayer || known < 2 || tables.length === MOST_TABLES) rows.push(row);
    else {
      const title = loneText(rows.at(-1)?.cells ?? []);
      if (title) rows.pop();
      tables.push({ ...table, header: row, rows: [], title: title ?? '' });
    }
  }
  return tables.filter(({ rows }, index) => rows.length > 0 || (index === 0 && tables.length === 1));
}

/** Reads rows under headings as bans or as members. Gives the name of the table's format, if it has one. */
export async function readTable(table: Table, reading: Reading): Promise<string | undefined> {
  if (isSourceBans(table)) {
    reading.out.columns = sourceBansColumns(table);
    await readRows(await restateSourceBans(table, reading.out.pace), reading);
    return 'sourcebans';
  }
  for (const each of await splitTables(table, reading)) await readRows(each, reading);
  return undefined;
}
