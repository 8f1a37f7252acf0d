import { sql } from 'kysely';
import type { Actor } from '../../access/actor.ts';
import { type View, view } from '../../access/change.ts';
import type { App } from '../../db/app.ts';
import { isUuid } from '../../db/sql.ts';
import type { AppealStatus } from '../../db/tables/bans.ts';
import type { Ban, Row } from '../../db/tables.ts';
import { notFound } from '../../platform/errors.ts';
import { badCursor, type Page, type PageRequest, toPage } from '../../platform/page.ts';
import { bansById, findBan } from '../queries.ts';

export type Appeal = Row<'appeals'> & {
  ban: Ban;
  /** The ban is not on whoever appealed, nor on an account that they are known to own. */
  unproved: boolean;
  /** It came from a Steam account that the ban reaches only because the banned member claimed it. */
  throughClaim: boolean;
};

const UNPROVED = sql<boolean>`steam_id is null and not exists (
  select from org_bans where id = appeals.ban_id and identifier_type = 'discord_id' and identifier_value = appeals.discord_id
) and not exists (
  select from players join accounts on player_id = players.id join identifiers on account_id = accounts.id
  join ban_identifiers using (type, value)
  where players.org_id = appeals.org_id and discord_id = appeals.discord_id and ban_id = appeals.ban_id
)`.as('unproved');

const THROUGH_CLAIM = sql<boolean>`exists (
  select from ban_identifiers where ban_id = appeals.ban_id and value = appeals.steam_id and claimed
)`.as('throughClaim');

export async function findAppeal(seen: View, id: string): Promise<Appeal> {
  const query = seen.db
    .selectFrom('appeals')
    .selectAll()
    .select([UNPROVED, THROUGH_CLAIM])
    .where('orgId', '=', seen.org.id)
    .where('id', '=', id);
  const row = isUuid(id) ? await query.executeTakeFirst() : undefined;
  if (!row) throw notFound('There is no such appeal in this community. /appeals lists them.');
  return { ...row, ban: await findBan(seen, row.banId) };
}

export async function getAppeal(app: App, actor: Actor, input: { appealId: string }): Promise<Appeal> {
  return findAppeal(await view(app, actor, 'viewer'), input.appealId);
}

/** Newest first. */
export async function listAppeals(
  app: App,
  actor: Actor,
  { status, cursor, limit }: PageRequest & { status?: AppealStatus | 'all' | undefined },
): Promise<Page<Appeal>> {
  const { db, org } = await view(app, actor, 'viewer');
  let query = db
    .selectFrom('appeals')
    .selectAll()
    .select([UNPROVED, THROUGH_CLAIM])
    .where('orgId', '=', org.id);
  if (status && status !== 'all') query = query.where('status', '=', status);
  if (cursor !== undefined) {
    if (!isUuid(cursor)) throw badCursor();
    query = query.where(
      sql<boolean>`(created_at, id) < (select created_at, id from appeals where id = ${cursor})`,
    );
  }
  const rows = await query
    .orderBy('createdAt', 'desc')
    .orderBy('id', 'desc')
    .limit(limit + 1)
    .execute();
  const bans = await bansById(
    db,
    rows.map(({ banId }) => banId),
  );
  const appeals = rows.flatMap((row) =>
    bans.filter(({ id }) => id === row.banId).map((ban) => ({ ...row, ban })),
  );
  return toPage(appeals, limit, ({ id }) => id);
}
