import { type SelectQueryBuilder, sql } from 'kysely';
import type { Actor } from '../../access/actor.ts';
import { type View, view } from '../../access/change.ts';
import type { App } from '../../db/app.ts';
import { isUuid } from '../../db/sql.ts';
import type { Row, Tables } from '../../db/tables.ts';
import { DAY, later } from '../../platform/clock.ts';
import { notFound } from '../../platform/errors.ts';
import { badCursor, type Page, type PageRequest, toPage } from '../../platform/page.ts';
import type { ImportSummary } from './summary.ts';

export const PREVIEW_DAYS = 7;

export type ImportRecord = Pick<
  Row<'imports'>,
  'id' | 'fileName' | 'status' | 'createdById' | 'createdAt'
> & {
  summary: ImportSummary;
};

/** The stored summary also holds the trail for undoing, which can be long. */
function records({ db, org }: View): SelectQueryBuilder<Tables, 'imports', ImportRecord> {
  return db
    .selectFrom('imports')
    .select(['id', 'fileName', 'status', 'createdById', 'createdAt'])
    .select(sql<ImportSummary>`summary - 'trail'`.as('summary'))
    .where('orgId', '=', org.id);
}

export async function findImport(seen: View, id: string): Promise<ImportRecord> {
  const found = isUuid(id) ? await records(seen).where('id', '=', id).executeTakeFirst() : undefined;
  if (found) return found;
  throw notFound(
    `There is no such import. A preview is kept for ${PREVIEW_DAYS} days: import the file again.`,
  );
}

export async function getImport(app: App, actor: Actor, input: { importId: string }): Promise<ImportRecord> {
  return findImport(await view(app, actor, 'manager'), input.importId);
}

/** Newest first, previews included. */
export async function listImports(
  app: App,
  actor: Actor,
  { cursor, limit }: PageRequest,
): Promise<Page<ImportRecord>> {
  let query = records(await view(app, actor, 'manager'));
  if (cursor !== undefined) {
    const [, at, id = ''] = /^(\d{1,14})_(.*)$/.exec(cursor) ?? [];
    if (!isUuid(id)) throw badCursor();
    query = query.where(sql<boolean>`(created_at, id) < (${new Date(Number(at))}, ${id})`);
  }
  const rows = await query
    .orderBy('createdAt', 'desc')
    .orderBy('id', 'desc')
    .limit(limit + 1)
    .execute();
  return toPage(rows, limit, ({ createdAt, id }) => `${createdAt.getTime()}_${id}`);
}

export async function dropOldPreviews(app: App): Promise<void> {
  await app.db
    .deleteFrom('imports')
    .where('status', '=', 'preview')
    .where('createdAt', '<', later(app.clock.now(), -PREVIEW_DAYS * DAY))
    .execute();
}
