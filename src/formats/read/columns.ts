import { type IdentifierType, isGameId, quoted } from '../../identifiers/parse.ts';
import type { Row, Table } from './csv.ts';
import { mentionsTime } from './dates.ts';
import { type Field, fieldOf, headingKey, ID_FIELDS } from './headings.ts';
import { looksLikeId, parseIdCell, typeNamed } from './id-cell.ts';
import { Refusal } from './result.ts';

export interface IdColumn {
  index: number;
  /** The type that its heading gives. */
  type?: IdentifierType;
  /** A spreadsheet keeps 15 digits, so a column of Steam IDs that all end in 00 has lost the rest. */
  rounded: boolean;
}

export interface Columns {
  ids: IdColumn[];
  /** Where each field is, if the table has it. */
  at: Partial<Record<Field, number>>;
}

interface Survey extends IdColumn {
  field: Field | undefined;
  heading: string;
  /** The first cells that are not empty. */
  sample: { line: number; cell: string }[];
  /** For each type of game id in the sample, the id on each line. */
  found: Map<IdentifierType, Map<number, string>>;
}

const SAMPLE_SIZE = 50;
const MAX_SURVEYED = 100;
/** These tell what kind of table it is even when they are empty. */
const ALWAYS: readonly Field[] = ['expires', 'reason', 'group', 'permissions'];

function survey(heading: string, index: number, rows: Row[]): Survey {
  const field = fieldOf(heading);
  const type = field && ID_FIELDS.includes(field) ? typeNamed(field) : undefined;
  const sample: Survey['sample'] = [];
  for (const { line, cells } of rows) {
    const cell = cells[index];
    if (cell && sample.push({ line, cell }) === SAMPLE_SIZE) break;
  }
  const found: Survey['found'] = new Map();
  for (const { line, cell } of sample) {
    for (const parsed of parseIdCell(cell, type)) {
      if (!parsed.ok || !isGameId(parsed.identifier)) continue;
      const { type: kind, value } = parsed.identifier;
      found.set(kind, (found.get(kind) ?? new Map()).set(line, value));
    }
  }
  const steam = new Set(sample.map(({ cell }) => cell).filter((cell) => /^7656\d{13}$/.test(cell)));
  const rounded = steam.size >= 3 && [...steam].every((id) => id.endsWith('00'));
  return { index, type, rounded, field, heading, sample, found };
}

/** Whether two columns give different ids of one type on some line, and so cannot both be the player. */
function clash(a: Survey, b: Survey): boolean {
  return [...a.found].some(([type, ids]) =>
    [...ids].some(([line, id]) => (b.found.get(type)?.get(line) ?? id) !== id),
  );
}

function ask(table: Table, fault: string, columns: Survey[]): Refusal {
  const choices = columns.slice(0, 10).map(({ heading, index }) => (heading ? quoted(heading) : index + 1));
  const message = `${fault} Set the column option to the one that names the player: ${choices.join(' or ')}.`;
  return new Refusal(message, table.header.line, 'column');
}

function playerColumns(table: Table, all: Survey[]): Survey[] {
  const hasIds = all.filter(({ found }) => found.size > 0);
  const named = hasIds.filter(({ field }) => ID_FIELDS.includes(field));
  const unnamed = hasIds.filter(({ field }) => !field);
  const candidates = named.length > 0 ? named : unnamed;
  if (
    candidates.some((a) => candidates.some((b) => clash(a, b))) ||
    (named.length === 0 && unnamed.length > 1)
  ) {
    throw ask(table, 'More than one column holds player ids.', candidates);
  }
  // A column whose ids are all damaged is still read, so that each of them is reported.
  const damaged = all.filter(
    ({ field, found }) => found.size === 0 && (field === 'steam' || field === 'eos'),
  );
  if (candidates.length > 0) return [...candidates, ...damaged];
  const headed = all.filter(({ field }) => ID_FIELDS.includes(field));
  const likely = headed.filter(({ sample }) => sample.some(({ cell }) => looksLikeId(cell)));
  const game = headed.filter(({ field }) => field !== 'discord' && field !== 'ip');
  const [only] = [damaged.filter(({ sample }) => sample.length > 0), likely, game, headed].filter(
    (columns) => columns.length > 0,
  );
  if (only && (only.length === 1 || only !== likely)) return only;
  throw ask(table, 'No one column is clearly the player.', only ?? (hasIds.length > 0 ? hasIds : all));
}

function chosenColumn(table: Table, all: Survey[], choice: string): Survey {
  const key = headingKey(choice);
  const column = all.find(({ heading }) => key && headingKey(heading) === key) ?? all[Number(choice) - 1];
  if (!column) throw ask(table, `The file has no column ${quoted(choice)}.`, all);
  return column.field === 'name' && column.found.size === 0 ? { ...column, type: 'name' } : column;
}

/** Passing over an end date under a heading that we do not know would make every row permanent. */
function checkNoEndIsMissed(all: Survey[]): void {
  for (const { field, heading, index, sample } of all) {
    const dated = field ? [] : sample.filter(({ cell }) => cell.length < 40 && mentionsTime(cell));
    const [first] = dated;
    if (!first) continue;
    const message =
      `Column ${heading ? quoted(heading) : index + 1} holds times such as ${quoted(first.cell)}, and it is ` +
      'not clear what they mean. Change its heading to Expires, Duration, Created or Note.';
    throw new Refusal(message, first.line);
  }
}

export function findColumns(table: Table, choice: string | undefined): Columns {
  const all = table.header.cells
    .slice(0, MAX_SURVEYED)
    .map((heading, index) => survey(heading, index, table.rows));
  const ids = choice === undefined ? playerColumns(table, all) : [chosenColumn(table, all, choice)];
  const rest = all.filter(({ index }) => !ids.some((id) => id.index === index));
  const at: Columns['at'] = {};
  for (const { field, index, sample } of rest) {
    if (field && (sample.length > 0 || ALWAYS.includes(field))) at[field] ??= index;
  }
  if (at.expires === undefined && at.length === undefined) checkNoEndIsMissed(rest);
  at.name ??= rest.find(({ heading }) => headingKey(heading) === 'player')?.index;
  return { ids, at };
}
