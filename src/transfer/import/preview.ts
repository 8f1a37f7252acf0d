import { promisify } from 'node:util';
import { gzip } from 'node:zlib';
import type { Actor } from '../../access/actor.ts';
import { type View, view, viewBeforeChange } from '../../access/change.ts';
import type { App } from '../../db/app.ts';
import { isUuid, json } from '../../db/sql.ts';
import { MAX_FILE_BYTES, type Problem, type ReadOptions } from '../../formats/read/read-file.ts';
import { conflict, Refusal } from '../../platform/errors.ts';
import { oneLine, requireName, shorten } from '../../platform/text.ts';
import { findGroup } from '../../whitelist/groups/queries.ts';
import { type FirstRow, firstRowsOf } from './first-rows.ts';
import { planImport, readImport } from './plan.ts';
import { findImport, type ImportRecord } from './records.ts';

/** Each holds its file, so an org keeps only its latest. */
const PREVIEWS_KEPT = 20;

export interface ImportPreview extends ImportRecord {
  problems: Problem[];
  firstRows: FirstRow[];
}

export interface PreviewInput extends ReadOptions {
  fileName: string;
  bytes: Uint8Array;
}

/** Says what importing the file would do, and keeps it for `confirmImport`. */
export async function previewImport(app: App, actor: Actor, input: PreviewInput): Promise<ImportPreview> {
  const { bytes, fileName, ...given } = input;
  const seen = await checkUpload(app, actor, bytes.length);
  const options = { ...given, group: await groupName(seen, input.group) };
  const read = await readImport(bytes, options, seen.now);
  const { summary, problems } = await planImport(seen, read, options);
  const record = await keepPreview(seen, { bytes, fileName, options, summary });
  return { ...record, problems, firstRows: firstRowsOf(read) };
}

export async function keepPreview(
  { db, org, actor, now }: View,
  {
    bytes,
    fileName: givenName,
    options,
    summary,
  }: Pick<PreviewInput, 'bytes' | 'fileName'> & Pick<ImportRecord, 'summary'> & { options: ReadOptions },
): Promise<ImportRecord> {
  const fileName = shorten(oneLine(givenName), 100) || 'file';
  const record = { fileName, status: 'preview', createdById: actor.id, createdAt: now } as const;
  const { id } = await db
    .insertInto('imports')
    .values({
      ...record,
      orgId: org.id,
      file: await packed(bytes),
      options: json(options),
      summary: json(summary),
    })
    .returning('id')
    .executeTakeFirstOrThrow();
  const previews = db
    .selectFrom('imports')
    .select('id')
    .where((eb) => eb.and({ orgId: org.id, status: 'preview' }));
  await db
    .deleteFrom('imports')
    .where('status', '=', 'preview')
    .where('id', 'in', previews.orderBy('createdAt', 'desc').offset(PREVIEWS_KEPT))
    .execute();
  return { id, ...record, summary };
}

/** Refuses, before a file is fetched, what `previewImport` would refuse whatever it holds. */
export async function checkUpload(app: App, actor: Actor, size: number): Promise<View> {
  const seen = await viewBeforeChange(app, actor, 'manager');
  if (size <= MAX_FILE_BYTES) return seen;
  const message = `The file is larger than ${MAX_FILE_BYTES / 2 ** 20} MiB. Split it, and import each part.`;
  throw new Refusal('too_large', message, 'file');
}

export async function cancelImport(app: App, actor: Actor, input: { importId: string }): Promise<void> {
  const seen = await view(app, actor, 'manager');
  const { id } = await findImport(seen, input.importId);
  const dropped = await seen.db
    .deleteFrom('imports')
    .where((eb) => eb.and({ id, status: 'preview' }))
    .returning('id')
    .executeTakeFirst();
  if (!dropped) throw conflict('That file was imported already. Undo the import instead.');
}

async function groupName(seen: View, typed: string | undefined): Promise<string | undefined> {
  if (typed === undefined) return undefined;
  return isUuid(typed) ? (await findGroup(seen, typed)).name : requireName(typed, 'group');
}

/** The reader unpacks gzip, though only once. */
async function packed(bytes: Uint8Array): Promise<Uint8Array> {
  return bytes[0] === 0x1f && bytes[1] === 0x8b ? bytes : promisify(gzip)(bytes, { level: 1 });
}
