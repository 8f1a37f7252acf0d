import type { Actor } from '../../access/actor.ts';
import { type View, view } from '../../access/change.ts';
import type { App } from '../../db/app.ts';
import { OPTION_HELP, type ReadOptions } from '../../formats/read/options.ts';
import type { Problem } from '../../formats/read/result.ts';
import { conflict, Refusal } from '../../platform/errors.ts';
import { type FirstRow, firstRowsOf } from './first-rows.ts';
import { planImport, readImport } from './plan.ts';
import { cancelImport, checkUpload, keepPreview, type PreviewInput, previewImport } from './preview.ts';
import { findImport, type ImportRecord } from './records.ts';
import type { ImportSummary } from './summary.ts';

// A browser cannot send a file twice unasked, so the dashboard answers the reader's questions on the kept copy.

export interface ImportReview extends ImportRecord {
  options: ReadOptions;
  problems: Problem[];
  firstRows: FirstRow[];
  /** What must be answered before anything can be read. */
  question?: Refusal;
}

const UNREAD: ImportSummary = {
  format: 'unknown',
  bans: { added: 0, lengthened: 0, alreadyHere: 0, history: 0, liftedHere: 0 },
  members: { added: 0, alreadyHere: 0, expired: 0 },
  groups: [],
  warnings: [],
  problemCount: 1,
};

function isQuestion(error: unknown): error is Refusal {
  return error instanceof Refusal && Object.hasOwn(OPTION_HELP, error.field ?? '');
}

/** As `previewImport`, but a file that cannot be read without an answer is kept too. Gives the import's id. */
export async function uploadImport(app: App, actor: Actor, input: PreviewInput): Promise<string> {
  try {
    return (await previewImport(app, actor, input)).id;
  } catch (error) {
    if (!isQuestion(error)) throw error;
    const { bytes, fileName, ...options } = input;
    const seen = await checkUpload(app, actor, bytes.length);
    return (await keepPreview(seen, { bytes, fileName, options, summary: UNREAD })).id;
  }
}

/** Reads the kept file with other options. It gets a new id, so that an old page cannot confirm what it never showed. */
export async function answerImport(
  app: App,
  actor: Actor,
  importId: string,
  options: ReadOptions,
): Promise<string> {
  const { record, file } = await findKept(await view(app, actor, 'manager'), importId);
  if (!file) throw conflict('That file was imported already. To repeat it, upload the file again.');
  const id = await uploadImport(app, actor, { ...options, fileName: record.fileName, bytes: file });
  await cancelImport(app, actor, { importId });
  return id;
}

/** Problems and rows name players and are not stored, so a preview's file is read again. */
export async function reviewImport(app: App, actor: Actor, importId: string): Promise<ImportReview> {
  const seen = await view(app, actor, 'manager');
  const { record, file, options } = await findKept(seen, importId);
  const review = { ...record, options, problems: [], firstRows: [] };
  if (!file) return review;
  try {
    const read = await readImport(file, options, seen.now);
    const { summary, problems } = await planImport(seen, read, options);
    return { ...review, summary, problems, firstRows: firstRowsOf(read) };
  } catch (error) {
    if (!isQuestion(error)) throw error;
    return { ...review, question: error };
  }
}

async function findKept(
  seen: View,
  importId: string,
): Promise<{ record: ImportRecord; file: Uint8Array | null; options: ReadOptions }> {
  const record = await findImport(seen, importId);
  const query = seen.db.selectFrom('imports').select(['file', 'options']).where('id', '=', record.id);
  const { file, options } = await query.executeTakeFirstOrThrow();
  return { record, file, options: options as ReadOptions };
}
