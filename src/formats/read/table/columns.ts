import { quoted } from '../../../identifiers/parse.ts';
import { shorten } from '../../../platform/text.ts';
import { type IdRules, lookRounded, looksLikeId } from '../id-cell.ts';
import type { Reading } from '../reading.ts';
import { type ColumnUse, Refusal } from '../result.ts';
import { wordKey } from '../words.ts';
import { type Field, ID_FIELDS } from './headings.ts';
import type { Table } from './shape.ts';
import { type Column, indexOfColumn, nameOf, surveyColumns } from './survey.ts';

export interface Columns {
  all: Column[];
  /** Those that name the player. */
  ids: (Column & IdRules)[];
  /** The others, by what they hold. */
  at: Partial<Record<Field, Column[]>>;
}

/** A blank among ticks says something, but a column of these that nobody has filled in says nothing. */
const UNUSED_IF_EMPTY: readonly Field[] = [
  'status',
  'active',
  'banned',
  'permanent',
  'lifted',
  'expired',
  'length',
];

/** Whether two columns give different ids of one type on some line, and so cannot both be the player. */
function clash(a: Column, b: Column): boolean {
  return [...a.found].some(([type, ids]) =>
    [...ids].some(([line, id]) => (b.found.get(type)?.get(line) ?? id) !== id),
  );
}

function ask(table: Table, fault: string, columns: Column[]): Refusal {
  const choices = columns.slice(0, 10).map(nameOf);
  const message = `${fault} Set the column option to the one that names the player: ${choices.join(' or ')}.`;
  return new Refusal(message, Math.max(1, table.header.line), 'column');
}

function playerColumns(table: Table, all: Column[]): Column[] {
  const hasIds = all.filter(({ found }) => found.size > 0);
  const named = hasIds.filter(({ field }) => ID_FIELDS.includes(field));
  const unnamed = hasIds.filter(({ field }) => !field);
  const candidates = named.length > 0 ? named : unnamed;
  const unsure = candidates.filter(({ chosen }) => !chosen);
  if (unsure.some((a) => unsure.some((b) => clash(a, b))) || (named.length === 0 && unnamed.length > 1)) {
    throw ask(table, 'More than one column holds player ids.', candidates);
  }
  // A column whose ids are all damaged is still read, so that each of them is reported.
  const damaged = all.filter(
    ({ field, found }) => found.size === 0 && (field === 'steam' || field === 'eos'),
  );
  if (candidates.length > 0) return [...candidates, ...damaged];
  const headed = all.filter(({ field }) => ID_FIELDS.includes(field));
  const seemsIds = ({ sample }: Column): boolean => sample.some(({ cell }) => looksLikeId(cell));
  const brokenSteam = all.filter(
    ({ field, sample }) => !field && sample.some(({ cell }) => /^7[.,]?656/.test(cell)),
  );
  const likely = headed.filter(seemsIds);
  const game = headed.filter(({ field }) => field !== 'discord' && field !== 'ip');
  const choices = [damaged.filter(({ sample }) => sample.length > 0), brokenSteam, likely, game, headed];
  const only = choices.find((columns) => columns.length > 0);
  if (only && (only.length === 1 || only !== likely)) return only;
  throw ask(table, 'No one column is clearly the player.', only ?? (hasIds.length > 0 ? hasIds : all));
}

function chosenColumn(table: Table, all: Column[], choice: string): Column {
  const column = all[indexOfColumn(table.header, choice) ?? -1];
  if (!column) throw ask(table, `The file has no column ${quoted(choice)}.`, all);
  return column.field === 'name' && column.found.size === 0 ? { ...column, type: 'name' } : column;
}

export async function findColumns(table: Table, reading: Reading): Promise<Columns> {
  const { options } = reading;
  const all = await surveyColumns(table, reading);
  const players =
    options.column === undefined ? playerColumns(table, all) : [chosenColumn(table, all, options.column)];
  const ids = players.map((column) => {
    const rounded = lookRounded(
      column.sample.map(({ cell }) => cell),
      options,
    );
    return { ...column, rounded, numbers: options.numbers };
  });
  const at: Columns['at'] = {};
  for (const column of all) {
    const { field, index, sample, heading, found } = column;
    if (
      !field ||
      ids.some((id) => id.index === index) ||
      (sample.length === 0 && UNUSED_IF_EMPTY.includes(field))
    )
      continue;
    const holdsNames =
      field === 'player' && found.size === 0 && !/id(?:entifier)?s?$|profile|link|url/.test(wordKey(heading));
    const key = holdsNames ? 'name' : field;
    at[key] = [...(at[key] ?? []), column];
  }
  return { all, ids, at };
}

/** What the preview calls a field, where that is not the field's own name. */
const SHOWN_AS: Partial<Record<Field, string>> = {
  type: 'type of id',
  bannedAt: 'created',
  createdBy: 'banned by',
  liftedAt: 'lifted on',
  liftedBy: 'lifted by',
  liftReason: 'why lifted',
  groupActive: 'group is on',
  role: 'group',
};

export function describeUse(
  { all, ids, at }: Columns,
  fields: readonly Field[],
): ColumnUse & { unused: Column[] } {
  const uses = new Map(ids.map(({ index }) => [index, 'player']));
  for (const field of fields)
    for (const { index } of at[field] ?? []) uses.set(index, SHOWN_AS[field] ?? field);
  const shown = ({ heading, index }: Column): string => shorten(heading, 60) || `column ${index + 1}`;
  const unused = all.filter(
    ({ index, heading, sample }) => !uses.has(index) && (heading || sample.length > 0),
  );
  const used = all.flatMap((column) => {
    const as = uses.get(column.index);
    return as ? [{ heading: shown(column), as }] : [];
  });
  return { used, ignored: unused.map(shown), unused };
}
