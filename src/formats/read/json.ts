import { EXPORT_FORMAT } from '../json-export.ts';
import { isBattleMetricsBan, NUMBER_FOR_ID, readBattleMetricsBan } from './battlemetrics.ts';
import type { Collector } from './collector.ts';
import type { Row, Table } from './csv.ts';
import type { DateRules } from './dates.ts';
import { fieldOf, ID_FIELDS } from './headings.ts';
import { isRecord, type JsonDocument, type JsonItem, parseItem } from './json-items.ts';
import { readOwnExport } from './own-export.ts';
import { type ReadOptions, Refusal } from './result.ts';
import { readTable } from './table.ts';

const MAX_KEYS = 100;

/** The entries of the main list, leaving out side lists such as BattleMetrics' `included`. */
function mainItems({ shell, items }: JsonDocument): JsonItem[] {
  if (!isRecord(shell)) return items;
  const lists = Object.keys(shell).filter((key) => Array.isArray(shell[key]));
  const single = isRecord(shell.data) && isBattleMetricsBan(shell.data);
  if (single) return [{ list: 'data', line: 1, source: JSON.stringify(shell.data) }];
  const main =
    ['data', 'bans', 'items'].find((key) => lists.includes(key)) ?? (lists.length === 1 && lists[0]);
  if (main && main !== 'errors') return items.filter(({ list }) => list === main);
  throw new Refusal('This JSON holds no list of bans or players. Export the list itself.');
}

/** A script that saves the API's answers may keep each page whole. */
function bansIn(value: unknown): unknown[] {
  return isRecord(value) && Array.isArray(value.data) ? value.data : [value];
}

export function jsonFormat(document: JsonDocument): string {
  if (isRecord(document.shell) && document.shell.format === EXPORT_FORMAT) return EXPORT_FORMAT;
  const first = mainItems(document).slice(0, 20);
  return first.some((item) => bansIn(parseItem(item)).some(isBattleMetricsBan)) ? 'battlemetrics' : 'json';
}

function cellOf(value: unknown): string {
  if (Array.isArray(value)) return value.filter((part) => typeof part === 'string').join('\n');
  return value === null || isRecord(value) ? '' : String(value).trim();
}

/** Any other list of objects is a table whose keys are the headings. */
async function toTable(items: JsonItem[], out: Collector): Promise<Table> {
  const keys = new Map<string, number>();
  const rows: Row[] = [];
  for (const item of items) {
    await out.pace();
    const value = parseItem(item);
    const fields = Object.entries(isRecord(value) ? value : { id: value });
    if (
      fields.some(
        ([key, field]) => typeof field === 'number' && field > 2 ** 53 && ID_FIELDS.includes(fieldOf(key)),
      )
    ) {
      out.problem(item.line, NUMBER_FOR_ID);
      continue;
    }
    const cells: string[] = [];
    for (const [key, field] of fields) {
      if (!keys.has(key) && keys.size < MAX_KEYS) keys.set(key, keys.size);
      const index = keys.get(key);
      if (index !== undefined) cells[index] = cellOf(field);
    }
    rows.push({ line: item.line, cells });
  }
  return { header: { line: 1, cells: [...keys.keys()] }, rows, title: items[0]?.list ?? '' };
}

export async function readJson(
  document: JsonDocument,
  format: string,
  options: ReadOptions,
  dates: DateRules,
  out: Collector,
): Promise<void> {
  if (format === EXPORT_FORMAT && isRecord(document.shell)) {
    await readOwnExport(document.shell, document.items, out);
  } else if (format === 'battlemetrics') {
    for (const item of mainItems(document)) {
      for (const ban of bansIn(parseItem(item))) {
        await out.nextRow(item.line);
        readBattleMetricsBan(ban, item.line, dates, out);
      }
    }
  } else {
    const table = await toTable(mainItems(document), out);
    if (table.rows.length > 0) await readTable(table, options, dates, out);
  }
}
