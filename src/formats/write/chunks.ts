import { stringify } from 'csv-stringify/sync';
import { ID_TYPES } from '../../../adapters/id-types.ts';
import { formatIdentifier, type Identifier, isGameId } from '../../identifiers/parse.ts';
import { createPace } from '../../platform/pace.ts';
import { guardCell } from '../cells.ts';
import { EXPORT_FORMAT, EXPORT_VERSION } from '../json-export.ts';

/** An array will do, and so will a generator that reads the database a slice at a time. */
export type Rows<Row> = Iterable<Row> | AsyncIterable<Row>;
/** The pieces of a file, in order. Join them, or hand them to `Readable.from`. */
export type Chunks = AsyncIterable<string>;
export type Cell = string | boolean | Date | null | undefined;

const SLICE_ROWS = 500;

export async function* slicesOf<Row>(rows: Rows<Row>): AsyncIterable<Row[]> {
  const pace = createPace();
  let slice: Row[] = [];
  for await (const row of rows) {
    if (slice.push(row) < SLICE_ROWS) continue;
    yield slice;
    slice = [];
    await pace();
  }
  if (slice.length > 0) yield slice;
}

/** With its prefix an id is text to a spreadsheet, which would round it as a number. */
export function idCell(id: Identifier): string {
  if (isGameId(id)) return `${ID_TYPES[id.type].prefix ?? ''}${id.value}`;
  return id.type === 'name' ? id.value : formatIdentifier(id);
}

function cellText(cell: Cell): string {
  return cell instanceof Date ? cell.toISOString() : guardCell(String(cell ?? ''));
}

export async function* csvChunks<Row>(columns: Record<string, (row: Row) => Cell>, rows: Rows<Row>): Chunks {
  const dialect = { record_delimiter: 'windows', quoted_match: /[\n;\t]/ } as const;
  const cells = Object.values(columns);
  // Without the mark, Excel reads the file in the computer's own code page.
  yield stringify([Object.keys(columns)], { ...dialect, bom: true });
  for await (const slice of slicesOf(rows)) {
    yield stringify(
      slice.map((row) => cells.map((cell) => cellText(cell(row)))),
      dialect,
    );
  }
}

/** One row a line, so that a problem's line number finds it. */
export async function* jsonChunks<Row>(list: string, rows: Rows<Row>, fields: (row: Row) => object): Chunks {
  yield `{"format":"${EXPORT_FORMAT}","version":${EXPORT_VERSION},"${list}":[`;
  let separator = '\n';
  for await (const slice of slicesOf(rows)) {
    yield separator + slice.map((row) => JSON.stringify(fields(row))).join(',\n');
    separator = ',\n';
  }
  yield '\n]}\n';
}

/** The fields that a schema names and no others, so that nothing else on a database row gets out. */
export function pick<Row extends object>(row: Row, shape: object): [string, unknown][] {
  return Object.entries(row).filter(([key]) => Object.hasOwn(shape, key));
}
