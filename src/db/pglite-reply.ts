import { messages, type PGlite, protocol } from '@electric-sql/pglite';

const DATA_ROW = 'D'.charCodeAt(0);
/** A message starts with a byte for its kind and four for its length. A row then has two for its count of columns. */
const FIRST_COLUMN_AT = 7;
const CHANGED = /^(?:INSERT 0|UPDATE|DELETE) (\d+)$/;

type Parsers = PGlite['parsers'];

export interface Reply {
  rows: Record<string, unknown>[];
  /** How many rows were inserted, updated or deleted. */
  changed: bigint;
  parameterTypes: number[];
}

/**
 * Reads what PostgreSQL answered to one statement, and throws its error. Rows are read here because PGlite's
 * parser makes a buffer for every value, which takes longer than the query did.
 */
export function readReply(bytes: Buffer, parsers: Parsers): Reply {
  const reply: Reply = { rows: [], changed: 0n, parameterTypes: [] };
  const parser = new protocol.Parser();
  let columns: messages.Field[] = [];
  const note = (message: messages.BackendMessage): void => {
    if (message instanceof messages.DatabaseError) throw message;
    if (message instanceof messages.RowDescriptionMessage) columns = message.fields;
    if (message instanceof messages.ParameterDescriptionMessage) reply.parameterTypes = message.dataTypeIDs;
    if (message instanceof messages.CommandCompleteMessage)
      reply.changed = BigInt(CHANGED.exec(message.text)?.[1] ?? 0);
  };
  for (let start = 0, end = 0; start < bytes.length; start = end) {
    end = start + 1 + bytes.readUInt32BE(start + 1);
    if (bytes[start] === DATA_ROW) reply.rows.push(readRow(bytes, start + FIRST_COLUMN_AT, columns, parsers));
    else parser.parse(new Uint8Array(bytes.subarray(start, end)), note);
  }
  return reply;
}

/** Each value is its length and then its text. A negative length is null. */
function readRow(
  bytes: Buffer,
  start: number,
  columns: messages.Field[],
  parsers: Parsers,
): Record<string, unknown> {
  const row: Record<string, unknown> = {};
  let at = start;
  for (const { name, dataTypeID } of columns) {
    const length = bytes.readInt32BE(at);
    at += 4 + Math.max(length, 0);
    const text = length < 0 ? null : bytes.toString('utf8', at - length, at);
    const parse = parsers[dataTypeID];
    row[name] = text !== null && parse ? parse(text, dataTypeID) : text;
  }
  return row;
}
