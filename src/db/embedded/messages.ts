// What the bot's thread and the database's thread say to each other. One request is open at a time.

/** A parameter in PostgreSQL's text form, or the bytes of a `bytea`. */
export type Value = string | Uint8Array | null;

export type Request = { kind: 'query'; sql: string; values: Value[] } | { kind: 'close' };

export interface Column {
  name: string;
  type: number;
}

export interface Result {
  kind: 'result';
  /** Such as `INSERT 0 2`. */
  tag: string;
  columns: Column[];
  /** PostgreSQL's reply as it came, which is handed over without being copied. */
  bytes: Uint8Array<ArrayBuffer>;
}

export interface Failure {
  kind: 'failure';
  /** The message, with `code`, `constraint` and the rest of what PostgreSQL said. */
  fields: { message: string };
}

export type Answer = Result | Failure | { kind: 'ready' } | { kind: 'halted'; cause: string };

export const DATA_ROW = 'D'.charCodeAt(0);

/** In a reply, each message is a byte for its kind, then a length that counts its own four bytes. */
export function endOfMessage(bytes: Buffer, start: number): number {
  return start + 1 + bytes.readUInt32BE(start + 1);
}
