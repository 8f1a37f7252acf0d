import { messages, type PGlite, protocol } from '@electric-sql/pglite';
import { CHANGES_COLUMNS, LONGEST_PREPARED, MOST_PREPARED } from '../pool-client.ts';
import { type Column, endOfMessage, type Failure, type Result, type Value } from './messages.ts';

const { serialize } = protocol;
const COMMAND_COMPLETE = 'C'.charCodeAt(0);
/** An error, and a description of the columns. */
const PARSED = ['E', 'T'].map((kind) => kind.charCodeAt(0));
/** A message's content follows a byte for its kind and four for its length. */
const CONTENT_AT = 5;

interface Statement {
  /** Empty for one that is not to be kept. */
  name: string;
  columns: Column[];
}

/**
 * Runs queries as prepared statements. PGlite's own `query` parses and plans each one anew, in six exchanges,
 * which for most of ours takes several times as long as the work.
 */
export class Statements {
  readonly #pglite: PGlite;
  /** By their text. The least recently used comes first. */
  readonly #kept = new Map<string, Statement>();
  #prepared = 0;
  #columnsUncommitted = false;

  constructor(pglite: PGlite) {
    this.#pglite = pglite;
  }

  async run(sql: string, values: Value[]): Promise<Result | Failure> {
    const statement = this.#kept.get(sql) ?? (await this.#prepare(sql));
    if ('kind' in statement) return statement;
    const { name, columns } = statement;
    this.#kept.delete(sql);
    if (name) this.#kept.set(sql, statement);
    const answer = await this.#exchange(serialize.bind({ statement: name, values }), serialize.execute());
    if (answer.kind === 'failure') return answer;
    await this.#forgetIfColumnsChanged(answer.tag);
    return { ...answer, columns };
  }

  async #prepare(text: string): Promise<Statement | Failure> {
    const name = text.length > LONGEST_PREPARED ? '' : `s${++this.#prepared}`;
    if (name) await this.#keepAtMost(MOST_PREPARED - 1);
    const answer = await this.#exchange(
      serialize.parse({ name, text }),
      serialize.describe({ type: 'S', name }),
    );
    return answer.kind === 'failure' ? answer : { name, columns: answer.columns };
  }

  /** PostgreSQL refuses a prepared `select *` once its table has other columns, also by a change being undone. */
  async #forgetIfColumnsChanged(tag: string): Promise<void> {
    const changed = CHANGES_COLUMNS.test(tag);
    if (changed || (this.#columnsUncommitted && tag === 'ROLLBACK')) await this.#keepAtMost(0);
    if (changed || this.#columnsUncommitted) this.#columnsUncommitted = this.#pglite.isInTransaction();
  }

  async #keepAtMost(count: number): Promise<void> {
    for (const [sql, { name }] of this.#kept) {
      if (this.#kept.size <= count) return;
      this.#kept.delete(sql);
      await this.#exchange(serialize.close({ type: 'S', name }));
    }
  }

  async #exchange(...requests: Uint8Array[]): Promise<Result | Failure> {
    const chunks: Uint8Array[] = [];
    await this.#pglite.execProtocolRawStream(Buffer.concat([...requests, serialize.sync()]), {
      // The files are written directly, so there is nothing to copy to them afterwards.
      syncToFs: false,
      onRawData: (bytes) => chunks.push(bytes.slice()),
    });
    return readAnswer(joined(chunks));
  }
}

/** `Buffer.concat` may give a part of Node's shared pool, which cannot be handed to another thread. */
function joined(chunks: Uint8Array[]): Buffer<ArrayBuffer> {
  const bytes = Buffer.allocUnsafeSlow(chunks.reduce((length, chunk) => length + chunk.length, 0));
  let at = 0;
  for (const chunk of chunks) {
    bytes.set(chunk, at);
    at += chunk.length;
  }
  return bytes;
}

/** Reads all but the rows. */
function readAnswer(bytes: Buffer<ArrayBuffer>): Result | Failure {
  const result: Result = { kind: 'result', tag: '', columns: [], bytes };
  let failure: Failure | undefined;
  const note = (message: messages.BackendMessage): void => {
    if (message instanceof messages.DatabaseError)
      failure ??= { kind: 'failure', fields: { ...message, message: message.message } };
    if (message instanceof messages.RowDescriptionMessage)
      result.columns = message.fields.map(({ name, dataTypeID }) => ({ name, type: dataTypeID }));
  };
  for (let start = 0, end = 0; start < bytes.length; start = end) {
    end = endOfMessage(bytes, start);
    const kind = bytes.readUInt8(start);
    if (kind === COMMAND_COMPLETE) result.tag = bytes.toString('latin1', start + CONTENT_AT, end - 1);
    if (PARSED.includes(kind)) new protocol.Parser().parse(new Uint8Array(bytes.subarray(start, end)), note);
  }
  return failure ?? result;
}
