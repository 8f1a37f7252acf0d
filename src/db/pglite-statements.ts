import { type PGlite, protocol } from '@electric-sql/pglite';
import type { CompiledQuery, QueryResult } from 'kysely';
import { type Reply, readReply } from './pglite-reply.ts';

const { serialize } = protocol;
const MOST_KEPT = 300;

interface Statement {
  name: string;
  parameterTypes: number[];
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

  constructor(pglite: PGlite) {
    this.#pglite = pglite;
  }

  async run<Row>({ sql, parameters }: CompiledQuery): Promise<QueryResult<Row>> {
    const { name, parameterTypes } = this.#kept.get(sql) ?? (await this.#prepare(sql));
    this.#kept.delete(sql);
    this.#kept.set(sql, { name, parameterTypes });
    const values = parameters.map((value, index) => this.#written(value, parameterTypes[index]));
    const { rows, changed } = await this.#exchange(
      serialize.bind({ statement: name, values }),
      serialize.describe({ type: 'P' }),
      serialize.execute(),
    );
    return { rows: rows as Row[], numAffectedRows: changed };
  }

  async #prepare(text: string): Promise<Statement> {
    const [oldest] = this.#kept;
    if (oldest && this.#kept.size >= MOST_KEPT) {
      this.#kept.delete(oldest[0]);
      await this.#exchange(serialize.close({ type: 'S', name: oldest[1].name }));
    }
    const name = `s${++this.#prepared}`;
    const { parameterTypes } = await this.#exchange(
      serialize.parse({ name, text }),
      serialize.describe({ type: 'S', name }),
    );
    return { name, parameterTypes };
  }

  async #exchange(...requests: Uint8Array[]): Promise<Reply> {
    const chunks: Buffer[] = [];
    await this.#pglite.execProtocolRawStream(Buffer.concat([...requests, serialize.sync()]), {
      // The files are written directly, so there is nothing to copy to them afterwards.
      syncToFs: false,
      onRawData: (bytes) => chunks.push(Buffer.from(bytes)),
    });
    return readReply(Buffer.concat(chunks), this.#pglite.parsers);
  }

  #written(value: unknown, type = 0): string | null {
    if (value === null || value === undefined) return null;
    return (this.#pglite.serializers[type] ?? String)(value);
  }
}
