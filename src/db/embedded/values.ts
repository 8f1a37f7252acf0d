// Values go in and come out as they do with `pg`, so that code behaves alike on both databases.
import { setImmediate } from 'node:timers/promises';
import { parserFor } from '../column-types.ts';
import { DATA_ROW, endOfMessage, type Result, type Value } from './messages.ts';

/** A row's message has a byte for its kind, four for its length and two for its count of columns. */
const FIRST_COLUMN_AT = 7;
const ROWS_BETWEEN_PAUSES = 2_000;

export function writeValue(value: unknown): Value {
  if (value === null || value === undefined) return null;
  // A copy, as sending a view to a thread would send all of the buffer behind it.
  return value instanceof Uint8Array ? new Uint8Array(value) : textOf(value);
}

function textOf(value: unknown): string {
  if (typeof value !== 'object') return String(value);
  // PostgreSQL does not read the sign that JavaScript puts before a year past 9999.
  if (value instanceof Date) return value.toISOString().replace(/^\+0*/, '');
  if (value instanceof Uint8Array) return `\\x${Buffer.from(value).toString('hex')}`;
  return Array.isArray(value) ? `{${value.map(elementOf).join(',')}}` : JSON.stringify(value);
}

function elementOf(value: unknown): string {
  if (value === null || value === undefined) return 'NULL';
  return Array.isArray(value) ? textOf(value) : `"${textOf(value).replace(/["\\]/g, '\\$&')}"`;
}

/** Pauses in a long reply, so that sockets are read meanwhile. */
export async function readRows(result: Result): Promise<Record<string, unknown>[]> {
  const bytes = Buffer.from(result.bytes.buffer);
  const columns = result.columns.map(({ name, type }) => ({ name, parse: parserFor(type) }));
  const rows: Record<string, unknown>[] = [];
  for (let start = 0; start < bytes.length; start = endOfMessage(bytes, start)) {
    if (bytes[start] !== DATA_ROW) continue;
    const row: Record<string, unknown> = {};
    let at = start + FIRST_COLUMN_AT;
    // Each value is its length and then its text. A negative length is null.
    for (const { name, parse } of columns) {
      const length = bytes.readInt32BE(at);
      at += 4 + Math.max(length, 0);
      row[name] = length < 0 ? null : parse(bytes.toString('utf8', at - length, at));
    }
    if (rows.push(row) % ROWS_BETWEEN_PAUSES === 0) await setImmediate();
  }
  return rows;
}
