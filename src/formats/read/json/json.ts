import { quoted } from '../../../identifiers/parse.ts';
import { plural } from '../../../platform/text.ts';
import { EXPORT_FORMAT } from '../../json-export.ts';
import { holdsId } from '../id-cell.ts';
import type { Reading } from '../reading.ts';
import { Refusal } from '../result.ts';
import { fieldOf, ID_FIELDS } from '../table/headings.ts';
import { MAX_COLUMNS, type Row, type Table } from '../table/shape.ts';
import { readTable } from '../table/table.ts';
import { isBattleMetricsBan, NUMBER_FOR_ID, readBattleMetricsBan } from './battlemetrics.ts';
import { gameOfJson, readGameJson } from './game-json.ts';
import { dig, isRecord, type JsonDocument, type JsonItem, parseItem } from './items.ts';
import { readOwnExport } from './own-export.ts';

const CSMM_LIST = 'banEntries';
const DEEPEST = 3;

/** The entries of the main list, leaving out side lists such as BattleMetrics' `included`. */
function mainItems({ shell, items }: JsonDocument): JsonItem[] {
  if (!isRecord(shell)) return items;
  const lists = Object.keys(shell).filter((key) => Array.isArray(shell[key]));
  const single = isRecord(shell.data) && isBattleMetricsBan(shell.data);
  if (single) return [{ list: 'data', line: 1, source: JSON.stringify(shell.data) }];
  const main =
    [CSMM_LIST, 'data', 'bans', 'items'].find((key) => lists.includes(key)) ??
    (lists.length === 1 && lists[0]);
  if (main && main !== 'errors') return items.filter(({ list }) => list === main);
  throw new Refusal('This JSON holds no list of bans or players. Export the list itself.');
}

/** A script that saves an API's answers may keep each page whole, and phpMyAdmin wraps a table in the same way. */
function entriesIn(value: unknown): unknown[] {
  if (!isRecord(value)) return [value];
  if (Array.isArray(value.data)) return value.data;
  return value.type === 'header' || value.type === 'database' ? [] : [value];
}

export function jsonFormat(document: JsonDocument): string {
  if (dig(document.shell, 'format') === EXPORT_FORMAT) return EXPORT_FORMAT;
  if (Array.isArray(dig(document.shell, CSMM_LIST))) return 'csmm';
  const game = gameOfJson(document);
  if (game) return game.format;
  const first = mainItems(document).slice(0, 20);
  return first.some((item) => entriesIn(parseItem(item)).some(isBattleMetricsBan)) ? 'battlemetrics' : 'json';
}

/** The largest 64-bit number is left alone, since programs write it for an end that never comes. */
const isInexact = (value: unknown): value is number =>
  typeof value === 'number' && value > 2 ** 53 && value < 9e18;

/** A number that has lost digits is given a spreadsheet's form, so that it cannot pass for an id. */
function cellOf(value: unknown): string {
  if (Array.isArray(value)) return value.map(cellOf).join('\n');
  if (isInexact(value)) return value.toExponential().toUpperCase();
  if (isRecord(value)) return JSON.stringify(value);
  return value === null ? '' : String(value).trim();
}

/** A key inside an object is a heading too, as in `ban.expires`. */
function fieldsOf(record: Record<string, unknown>, prefix = '', depth = 1): [string, unknown][] {
  return Object.entries(record).flatMap(([key, value]): [string, unknown][] =>
    isRecord(value) && depth < DEEPEST
      ? fieldsOf(value, `${prefix}${key}.`, depth + 1)
      : [[prefix + key, value]],
  );
}

/** Calls `visit` for each entry, and reports a list that says that it goes on in pages that the file lacks. */
async function eachEntry(
  document: JsonDocument,
  { out }: Reading,
  visit: (entry: unknown, item: JsonItem) => Promise<void>,
): Promise<void> {
  let page = document.shell;
  let count = 0;
  for (const item of mainItems(document)) {
    await out.pace();
    const value = parseItem(item);
    if (Array.isArray(dig(value, 'data'))) page = value;
    const entries = entriesIn(value);
    for (const entry of entries) await visit(entry, item);
    count += entries.length;
  }
  const total = Number(dig(page, 'meta', 'total') ?? dig(page, 'total'));
  const goesOn = Boolean(dig(page, 'links', 'next') ?? dig(page, 'next') ?? dig(page, 'nextCursor'));
  // An export of only the active bans still gives the total of all.
  const isShort = total > count && (goesOn || count !== dig(page, 'meta', 'active'));
  if (!isShort && !(goesOn && Number.isNaN(total))) return;
  const held = isShort
    ? `${count.toLocaleString('en')} of ${plural(total, 'entry', 'entries')}`
    : 'one part of a longer list';
  out.incomplete(`This file holds only ${held}. Export the other pages too, and import them.`);
}

/** Any other list of objects is a table whose keys are the headings. */
async function toTable(
  document: JsonDocument,
  names: Map<unknown, unknown>,
  reading: Reading,
): Promise<Table> {
  const { out } = reading;
  const keys = new Map<string, number>();
  const rows: Row[] = [];
  let title = '';
  await eachEntry(document, reading, async (entry, { line, list }) => {
    const name = names.get(dig(entry, 'steamId'));
    const fields = isRecord(entry) ? fieldsOf(name ? { name, ...entry } : entry) : [['id', entry] as const];
    if (fields.some(([key, field]) => isInexact(field) && ID_FIELDS.includes(fieldOf(key)))) {
      await out.begin(line, JSON.stringify(entry));
      return out.problem({ message: NUMBER_FOR_ID });
    }
    const cells: string[] = [];
    for (const [key, field] of fields) {
      if (!keys.has(key)) keys.set(key, keys.size);
      if (keys.size > MAX_COLUMNS)
        throw new Refusal(
          `This JSON has more than ${MAX_COLUMNS} different keys. Export a list of like objects.`,
          line,
        );
      cells[keys.get(key) ?? 0] = cellOf(field);
    }
    title = list;
    rows.push({ line, cells: Array.from(cells, (cell = '') => cell) });
    await out.pace();
  });
  return { header: { line: 1, cells: [...keys.keys()] }, rows, title };
}

/** CSMM keeps names with its players, not with its bans. */
async function csmmNames({ items }: JsonDocument, { out }: Reading): Promise<Map<unknown, unknown>> {
  const names = new Map<unknown, unknown>();
  for (const item of items.filter(({ list }) => list === 'players')) {
    await out.pace();
    const player = parseItem(item);
    names.set(dig(player, 'steamId'), dig(player, 'name'));
  }
  return names;
}

async function reportSideLists(document: JsonDocument, { out }: Reading): Promise<void> {
  const main = new Set(mainItems(document));
  for (const item of document.items) {
    await out.pace();
    if (main.has(item) || item.list === 'included' || !holdsId(item.source)) continue;
    await out.begin(item.line, item.source);
    out.leaveOut({
      message: `This entry is in the list ${quoted(item.list)}, and only one list of a file is read. Save that list as a file of its own.`,
    });
  }
}

/** Gives the name of the format, where reading shows it to be another than `format`. */
export async function readJson(
  document: JsonDocument,
  format: string,
  reading: Reading,
): Promise<string | undefined> {
  if (format === EXPORT_FORMAT && isRecord(document.shell)) {
    await readOwnExport(document.shell, document.items, reading.out);
    return undefined;
  }
  const game = gameOfJson(document);
  if (game?.format === format) {
    await readGameJson(document, game, reading);
    return undefined;
  }
  if (format === 'battlemetrics') {
    await eachEntry(document, reading, async (ban, { line }) => {
      await reading.out.begin(line, String(dig(ban, 'id') ?? ''));
      readBattleMetricsBan(ban, reading);
    });
    return undefined;
  }
  const table = await toTable(
    document,
    format === 'csmm' ? await csmmNames(document, reading) : new Map(),
    reading,
  );
  const named = table.rows.length > 0 ? await readTable(table, reading) : undefined;
  if (format !== 'csmm') await reportSideLists(document, reading);
  return named;
}
