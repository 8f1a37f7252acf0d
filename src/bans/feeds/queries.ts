import { sql } from 'kysely';
import type { GameId } from '../../../adapters/adapter.ts';
import type { View } from '../../access/change.ts';
import { namedOrId, oneOf, SLICE, slices } from '../../db/sql.ts';
import type { Db, Row } from '../../db/tables.ts';
import { notFound } from '../../platform/errors.ts';
import { idsOfAccounts, lookUpIds } from '../../players/queries.ts';

export type Feed = Row<'feeds'>;
export type Entry = Omit<Row<'feedEntries'>, 'feedId'>;

export function feedsOf(db: Db, orgId: string): Promise<Feed[]> {
  return db.selectFrom('feeds').selectAll().where('orgId', '=', orgId).orderBy('name').execute();
}

export async function findFeed({ db, org }: View, name: string): Promise<Feed> {
  const feed = await db
    .selectFrom('feeds')
    .selectAll()
    .where('orgId', '=', org.id)
    .where(namedOrId(name))
    .executeTakeFirst();
  if (!feed) throw notFound(`There is no feed called "${name}". /feed list shows them.`);
  return feed;
}

/** What the feed listed when it was last read. With `values`, only those ids. */
export async function entriesOf(db: Db, feedId: string, values?: readonly string[]): Promise<Entry[]> {
  const query = db
    .selectFrom('feedEntries')
    .select(['type', 'value', 'reason', 'expiresAt'])
    .where('feedId', '=', feedId);
  const all: Entry[] = [];
  for (const slice of slices(values ?? [])) all.push(...(await query.where(oneOf('value', slice)).execute()));
  for (let more = !values; more; ) {
    const { value = '', type = '' } = all.at(-1) ?? {};
    const slice = await query
      .where(sql<boolean>`(value, type) > (${value}, ${type})`)
      .orderBy('value')
      .orderBy('type')
      .limit(SLICE)
      .execute();
    all.push(...slice);
    more = slice.length === SLICE;
  }
  return all;
}

export function exemptionsOf(db: Db, orgId: string): Promise<GameId[]> {
  return db
    .selectFrom('feedExemptions')
    .select(['type', 'value'])
    .where('orgId', '=', orgId)
    .orderBy('value')
    .execute();
}

/** The ids and the others of their accounts, since a ban on any one would cover them all. */
export async function withAccounts({ db, org }: View, ids: readonly GameId[]): Promise<GameId[]> {
  const accountIds = [...(await lookUpIds(db, org.id, ids)).values()].map(({ accountId }) => accountId);
  return [...ids, ...(await idsOfAccounts(db, org.id, accountIds))];
}
