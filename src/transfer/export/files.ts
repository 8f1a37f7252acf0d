import { promisify } from 'node:util';
import { gzip } from 'node:zlib';
import { sql } from 'kysely';
import type { Actor } from '../../access/actor.ts';
import { type View, view } from '../../access/change.ts';
import type { App } from '../../db/app.ts';
import { MAX_FILE_BYTES, MAX_ROWS } from '../../formats/read/result.ts';
import { type ExportInput, fileStem, writeSpan } from './export.ts';
import { EVERYTHING, type Span } from './rows.ts';

/** Discord takes 10 MiB in a message, with its text. */
const DISCORD_BYTES = 10 * 2 ** 20 - 64 * 2 ** 10;
/** In a game's file a row takes a line for each of its ids, usually two at most. */
const MOST_ROWS = MAX_ROWS / 2;

interface Part {
  data: Buffer;
  gzipped: boolean;
}

/** The export as files of at most `maxBytes`: one if it can be, gzipped if need be, or parts that each import alone. */
export async function exportFiles(
  app: App,
  actor: Actor,
  input: ExportInput,
  maxBytes = DISCORD_BYTES,
): Promise<{ name: string; data: Buffer }[]> {
  const seen = await view(app, actor, 'manager');
  const pack = async (span: Span): Promise<Part[]> => {
    const { first, last, count } = await extent(seen, input.what, span);
    const text = count <= MOST_ROWS ? await collect(writeSpan(seen, input, span)) : undefined;
    if (text && text.length <= maxBytes) return [{ data: text, gzipped: false }];
    const data = text && (await promisify(gzip)(text));
    if (data && data.length <= maxBytes) return [{ data, gzipped: true }];
    if (count < 2) throw new Error(`One row of the ${input.what} is larger than a file may be.`);
    const middle = Math.floor((first + last) / 2);
    return [...(await pack({ first, last: middle })), ...(await pack({ first: middle + 1, last }))];
  };

  const parts = await pack(EVERYTHING);
  return parts.map(({ data, gzipped }, index) => {
    const part = parts.length > 1 ? `-part-${index + 1}-of-${parts.length}` : '';
    return { name: `${fileStem(seen, input)}${part}.${input.format}${gzipped ? '.gz' : ''}`, data };
  });
}

/** Undefined once it is more than an import would read. */
async function collect(chunks: AsyncIterable<string>): Promise<Buffer | undefined> {
  const buffers: Buffer[] = [];
  let size = 0;
  for await (const chunk of chunks) {
    size += Buffer.byteLength(chunk);
    if (size > MAX_FILE_BYTES) return undefined;
    buffers.push(Buffer.from(chunk));
  }
  return Buffer.concat(buffers);
}

async function extent(
  { db, org }: View,
  what: ExportInput['what'],
  span: Span,
): Promise<Span & { count: number }> {
  const keys = {
    bans: sql`select number as key from org_bans where org_id = ${org.id}`,
    groups: sql`select id as key from memberships where group_id in (select id from groups where org_id = ${org.id})`,
    audit: sql`select id as key from audit where org_id = ${org.id}`,
  };
  const { rows } = await sql<Span & { count: number }>`
    select min(key) as first, max(key) as last, count(*)::int as count from (${keys[what]}) keys
    where key between ${span.first}::bigint and ${span.last}::bigint
  `.execute(db);
  return rows[0] ?? { ...span, count: 0 };
}
