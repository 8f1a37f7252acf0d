import { sql } from 'kysely';
import type { App } from '../../db/app.ts';
import type { Session } from './standing.ts';

const REMEMBERED = 50;

/** False if the session has sent a form with this hash lately, to any process. */
export async function recordSentForm({ db }: App, { id }: Session, hash: string): Promise<boolean> {
  const recorded = await db
    .updateTable('webSessions')
    .set({ sentForms: sql`(array_prepend(${hash}::text, sent_forms))[1:${sql.lit(REMEMBERED)}]` })
    .where('id', '=', id)
    .where(sql<boolean>`${hash}::text <> all(sent_forms)`)
    .returning('id')
    .executeTakeFirst();
  return recorded !== undefined;
}

/** For a form that changed nothing, and may be sent again. */
export async function forgetSentForm({ db }: App, { id }: Session, hash: string): Promise<void> {
  await db
    .updateTable('webSessions')
    .set({ sentForms: sql`array_remove(sent_forms, ${hash}::text)` })
    .where('id', '=', id)
    .execute();
}
