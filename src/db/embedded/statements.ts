import { messages, type PGlite, protocol } from '@electric-sql/pglite';
import { CHANGES_COLUMNS, LONGEST_PREPARED, MOST_PREPARED } from '../pool-client.ts';
import { DATA_ROW, endOfMessage, type Failure, type Result, type Value } from './messages.ts';

const { serialize } = protocol;

/**
 * Runs queries as prepared statements. PGlite's own `query` parses and plans each one anew, in six exchanges,
 * which for most of ours takes several times as long as the work.
 */
export class Statements {
  readonly #pglite: PGlite;
  /** Their names by their text. The least recently used comes first. */
  readonly #kept = new Map<string, string>();
  #prepared = 0;
  #columnsUncommitted = false;

  constructor(pglite: PGlite) {
    this.#pglite = pglite;
  }

  async run(sql: string, values: Value[]): Promise<Result | Failure> {
    const name = this.#kept.get(sql) ?? (await this.#prepare(sql));
    if (typeof name !== 'string') return name;
    this.#kept.delete(sql);
    if (name) this.#kept.set(sql, name);
    const answer = await this.#exchange(
      serialize.bind({ statement: name, values }),
      serialize.describe({ type: 'P' }),
      serialize.execute(),
    );
    if (answer.kind === 'result') await this.#forgetIfColumnsChanged(answer.tag);
    return answer;
  }

  /** Gives the statement's name, which is empty for one that is not to be kept. */
  async #prepare(text: string): Promise<string | Failure> {
    const name = text.length > LONGEST_PREPARED ? '' : `s${++this.#prepared}`;
    if (name) await this.#keepAtMost(MOST_PREPARED - 1);
    const answer = await this.#exchange(serialize.parse({ name, text }));
    return answer.kind === 'failure' ? answer : name;
  }

  /** PostgreSQL refuses a prepared `select *` once its table has other columns, also by a change being undone. */
  async #forgetIfColumnsChanged(tag: string): Promise<void> {
    const changed = CHANGES_COLUMNS.test(tag);
    if (changed || (this.#columnsUncommitted && tag === 'ROLLBACK')) await this.#keepAtMost(0);
    if (changed || this.#columnsUncommitted) this.#columnsUncommitted = this.#pglite.isInTransaction();
  }

  async #keepAtMost(count: number): Promise<void> {
    for (const [sql, name] of this.#kept) {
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
  const parser = new protocol.Parser();
  const note = (message: messages.BackendMessage): void => {
    if (message instanceof messages.DatabaseError)
      failure ??= { kind: 'failure', fields: { ...message, message: message.message } };
    if (message instanceof messages.RowDescriptionMessage)
      result.columns = message.fields.map(({ name, dataTypeID }) => ({ name, type: dataTypeID }));
    if (message instanceof messages.CommandCompleteMessage) result.tag = message.text;
  };
  for (let start = 0, end = 0; start < bytes.length; start = end) {
    end = endOfMessage(bytes, start);
    if (bytes[start] !== DATA_ROW) parser.parse(new Uint8Array(bytes.subarray(start, end)), note);
  }
  return failure ?? result;
}
