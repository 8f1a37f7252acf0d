import { type IdentifierType, isGameId, quoted } from '../../../identifiers/parse.ts';
import { meansPermanent } from '../dates.ts';
import { parseIdCell, typeNamed } from '../id-cell.ts';
import { lengthMs, mentionsDate, unitMs } from '../lengths.ts';
import { pairsOf, type Reading } from '../reading.ts';
import { Refusal } from '../result.ts';
import { isBlank, type State, stateOf, wordKey } from '../words.ts';
import { type Field, fieldOf, ID_FIELDS, unitOf } from './headings.ts';
import { MAX_COLUMNS, type Row, type Table } from './shape.ts';

export interface Column {
  index: number;
  heading: string;
  field: Field | undefined;
  /** The `columns` option gave its field. */
  chosen: boolean;
  /** The type of id that its heading gives. */
  type?: IdentifierType | undefined;
  /** Of the bare numbers in a column of lengths, in milliseconds. */
  unit?: number | undefined;
  /** Its first distinct cells that are not blank. */
  sample: { line: number; cell: string }[];
  /** What the cells of the sample say of whether a row holds. */
  states: (State | undefined)[];
  /** For each type of game id in the sample, the id on each line. */
  found: Map<IdentifierType, Map<number, string>>;
}

const SAMPLE_SIZE = 50;

/** The words of the `columns` option, besides units of time. */
const MEANINGS: Record<string, Field> = {
  player: 'player',
  discord: 'discord',
  name: 'name',
  reason: 'reason',
  note: 'note',
  evidence: 'evidence',
  expires: 'expires',
  created: 'bannedAt',
  length: 'length',
  status: 'status',
  active: 'active',
  approved: 'approved',
  lifted: 'lifted',
  group: 'group',
  scope: 'scope',
  ignore: 'irrelevant',
};

/** A column as the `columns` option takes it. */
export function labelOf({ heading, index }: Pick<Column, 'heading' | 'index'>): string {
  return /^[^="“”\n]{1,30}$/.test(heading) ? heading : String(index + 1);
}

export function nameOf({ heading, index }: Pick<Column, 'heading' | 'index'>): string {
  return heading ? quoted(heading) : String(index + 1);
}

export function indexOfColumn({ cells }: Row, choice: string): number | undefined {
  const key = wordKey(choice);
  const headed = cells.findIndex((heading) => (key ? wordKey(heading) === key : heading === choice));
  const index = headed >= 0 ? headed : Number(choice) - 1;
  return cells[index] === undefined ? undefined : index;
}

function chosenMeanings(
  { header }: Table,
  { options }: Reading,
): Map<number, Pick<Column, 'field' | 'unit'>> {
  const refuse = (message: string): Refusal => new Refusal(message, 1, 'columns');
  return new Map(
    pairsOf(options, 'columns').map(([name, typed]) => {
      const [index, word] = [indexOfColumn(header, name), typed.toLowerCase()];
      if (index === undefined)
        throw refuse(`The file has no column ${quoted(name)}. Give its heading or number.`);
      const unit = unitMs(word);
      const field = unit ? 'length' : Object.hasOwn(MEANINGS, word) && MEANINGS[word];
      if (field) return [index, { field, unit }];
      const known = `${Object.keys(MEANINGS).join(', ')}, or a unit such as days`;
      throw refuse(`${quoted(typed)} is not something that a column can hold. Use ${known}.`);
    }),
  );
}

function sampleOf(rows: readonly Row[], index: number): Column['sample'] {
  const lines = new Map<string, number>();
  for (const { line, cells } of rows) {
    const cell = cells[index];
    if (cell && !lines.has(cell) && !isBlank(cell) && lines.set(cell, line).size === SAMPLE_SIZE) break;
  }
  return [...lines].map(([cell, line]) => ({ line, cell }));
}

/** Some headings, such as Ban time, Expired and Type, mean one thing or another by what is under them. */
function fieldByContent(
  field: Field | undefined,
  cells: string[],
  states: Column['states'],
): Field | undefined {
  const hasDates = cells.some(mentionsDate);
  const hasLengths = cells.some((cell) => lengthMs(cell));
  const hasStates = states.some(Boolean);
  if (field === 'bannedAt' && !hasDates) {
    const isCount = (cell: string): boolean =>
      /^\d{1,4}$/.test(cell) || (/^\p{L}/u.test(cell) && meansPermanent(cell));
    return hasLengths || cells.some(isCount) ? 'length' : field;
  }
  if (field === 'expired' && hasDates) return 'expires';
  if (field === 'banned' && hasDates && !hasStates) return 'bannedAt';
  if (field === 'type' && !cells.some(typeNamed)) return 'irrelevant';
  if (field === 'action') {
    const sanctions: Column['states'] = ['banned', 'permanent', 'temporary', 'lifted', 'lesser'];
    return hasLengths || states.some((state) => sanctions.includes(state)) ? field : undefined;
  }
  if (field === 'approved' && cells.length > 0 && cells.every((cell) => /\d/.test(cell)) && !hasStates)
    return 'other';
  if (field === 'appeal' && !hasStates) return undefined;
  return field;
}

function foundIds(sample: Column['sample'], type: IdentifierType | undefined): Column['found'] {
  const found: Column['found'] = new Map();
  for (const { line, cell } of sample) {
    for (const parsed of parseIdCell(cell.slice(0, 2_000), { type }).ids) {
      if (!parsed.ok || !isGameId(parsed.identifier)) continue;
      const { type: kind, value } = parsed.identifier;
      found.set(kind, (found.get(kind) ?? new Map()).set(line, value));
    }
  }
  return found;
}

/** Looks at each column's heading and cells. */
export async function surveyColumns(table: Table, reading: Reading): Promise<Column[]> {
  const meanings = chosenMeanings(table, reading);
  const columns: Column[] = [];
  for (const [index, heading] of table.header.cells.slice(0, MAX_COLUMNS).entries()) {
    await reading.out.pace();
    const sample = sampleOf(table.rows, index);
    const cells = sample.map(({ cell }) => reading.meaningOf(cell) ?? cell);
    const states = cells.map(stateOf);
    const chosen = meanings.get(index);
    const field = chosen?.field ?? fieldByContent(fieldOf(heading), cells, states);
    const type = field && ID_FIELDS.includes(field) ? typeNamed(field) : undefined;
    const unit = chosen?.unit ?? (field === 'length' ? unitOf(heading) : undefined);
    columns.push({
      index,
      heading,
      field,
      chosen: Boolean(chosen),
      type,
      unit,
      sample,
      states,
      found: foundIds(sample, type),
    });
  }
  return columns;
}
