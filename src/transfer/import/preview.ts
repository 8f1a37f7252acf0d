import { promisify } from 'node:util';
import { gzip } from 'node:zlib';
import type { Actor } from '../../access/actor.ts';
import { type View, view, viewBeforeChange } from '../../access/change.ts';
import type { App } from '../../core/app.ts';
import { MINUTE } from '../../core/clock.ts';
import { conflict, Refusal } from '../../core/errors.ts';
import { oneLine, requireName, shorten } from '../../core/text.ts';
import { isUuid, json } from '../../db/sql.ts';
import { findGroup } from '../../groups/queries.ts';
import { fetchRemote } from '../../remote/fetch-text.ts';
import { MAX_FILE_BYTES, type Problem } from '../read/read-file.ts';
import { planImport, readImport } from './plan.ts';
import { findImport, type ImportRecord } from './records.ts';
import type { ImportOptions } from './summary.ts';

/** Each holds its file, so an org keeps only its latest. */
const PREVIEWS_KEPT = 20;

export interface ImportPreview extends ImportRecord {
  problems: Problem[];
}

export interface PreviewInput extends ImportOptions {
  fileName: string;
  bytes: Uint8Array;
}

/** Says what importing the file would do, and keeps it for `confirmImport`. */
export async function previewImport(app: App, actor: Actor, input: PreviewInput): Promise<ImportPreview> {
  const seen = await viewBeforeChange(app, actor, 'manager');
  const { bytes, dates, column, encoding, timezone, scope } = input;
  requireSize(bytes.length);
  const options = { dates, column, encoding, timezone, scope, group: await groupName(seen, input.group) };
  const { summary, problems } = await planImport(seen, await readImport(bytes, options), options);

  const { db, org, now } = seen;
  const fileName = shorten(oneLine(input.fileName), 100) || 'file';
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
  return { id, ...record, summary, problems };
}

/** For a file that was attached in Discord. Its address comes from Discord, not from the user, so any host will do. */
export async function previewAttachment(
  app: App,
  actor: Actor,
  { file, ...options }: ImportOptions & { file: { name: string; url: string; size: number } },
): Promise<ImportPreview> {
  await viewBeforeChange(app, actor, 'manager');
  requireSize(file.size);
  const fetching = fetchRemote(file.url, {
    allowPrivate: true,
    maxBytes: MAX_FILE_BYTES,
    timeoutMs: 2 * MINUTE,
  });
  const bytes = await fetching.catch((error: unknown) => {
    if (!(error instanceof Refusal)) throw error;
    throw new Refusal(
      error.code,
      `The file could not be downloaded: ${error.message} Attach it again.`,
      'file',
    );
  });
  return previewImport(app, actor, { ...options, fileName: file.name, bytes });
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

function requireSize(size: number): void {
  if (size <= MAX_FILE_BYTES) return;
  const message = `The file is larger than ${MAX_FILE_BYTES / 2 ** 20} MiB. Split it, and import each part.`;
  throw new Refusal('too_large', message, 'file');
}

async function groupName(seen: View, typed: string | undefined): Promise<string | undefined> {
  if (typed === undefined) return undefined;
  return isUuid(typed) ? (await findGroup(seen, typed)).name : requireName(typed, 'group');
}

/** The reader unpacks gzip, though only once. */
async function packed(bytes: Uint8Array): Promise<Uint8Array> {
  return bytes[0] === 0x1f && bytes[1] === 0x8b ? bytes : promisify(gzip)(bytes, { level: 1 });
}
