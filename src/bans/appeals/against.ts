import type { Actor } from '../../access/actor.ts';
import { view } from '../../access/change.ts';
import type { App } from '../../db/app.ts';
import { oneOf } from '../../db/sql.ts';
import type { Ban, Row } from '../../db/tables.ts';

/** Every appeal against these bans, decided or not. */
export async function appealsAgainst(
  app: App,
  actor: Actor,
  bans: readonly Ban[],
): Promise<Row<'appeals'>[]> {
  const { db, org } = await view(app, actor, 'viewer');
  const banIds = bans.map(({ id }) => id);
  return db
    .selectFrom('appeals')
    .selectAll()
    .where('orgId', '=', org.id)
    .where(oneOf('banId', banIds))
    .execute();
}
