import { sql } from 'kysely';
import type { View } from '../access/change.ts';
import { atLeast } from '../access/levels.ts';
import { oneOf } from '../db/sql.ts';
import type { Ban } from '../db/tables.ts';
import type { Identifier } from '../identifiers/parse.ts';
import { bansHitting, bansOfHits } from './queries.ts';
import { type ServerOnlyBan, serverOnlyBansOn } from './server-only.ts';

/** Everything that keeps a player out, or soon will. */
export interface StillOut {
  /** Our active bans, those on the name or address that they were last seen with among them. */
  remaining: Ban[];
  /** Bans made in a game, which we lift only when asked. */
  serverOnly: ServerOnlyBan[];
  /** Bans made in a game, which we cannot lift. */
  announced: ServerOnlyBan[];
  /** The names of the feeds that will ban them at their next refresh. */
  feeds: string[];
}

export async function whatKeepsOut(seen: View, identifiers: Identifier[]): Promise<StillOut> {
  const { db, org, now } = seen;
  const all = [...identifiers, ...(await seenAs(seen, identifiers))];
  const remaining = bansOfHits(await bansHitting(db, org.id, all));
  const feeds = await db
    .selectFrom('feedEntries')
    .innerJoin('feeds', 'feeds.id', 'feedId')
    .select(['feeds.id', 'name'])
    .distinct()
    .where((eb) => eb.and({ orgId: org.id, mode: 'enforce' }))
    .where(
      oneOf(
        'value',
        identifiers.map(({ value }) => value),
      ),
    )
    .where(sql<boolean>`(expires_at is null or expires_at > ${now}) and not exists (
      select from feed_exemptions where org_id = ${org.id} and value = feed_entries.value)`)
    .execute();
  return {
    remaining,
    serverOnly: await serverOnlyBansOn(db, org.id, identifiers),
    announced: await serverOnlyBansOn(db, org.id, identifiers, 'announced'),
    feeds: feeds.filter(({ id }) => !remaining.some(({ feedId }) => feedId === id)).map(({ name }) => name),
  };
}

/** The last names of these ids' accounts and, for those who may see them, their addresses. */
export async function seenAs(
  { db, org, level }: View,
  identifiers: readonly Identifier[],
): Promise<Identifier[]> {
  const rows = await db
    .selectFrom('identifiers')
    .innerJoin('accounts', 'accounts.id', 'identifiers.accountId')
    .leftJoin('addresses', 'addresses.accountId', 'accounts.id')
    .select(['name', 'address'])
    .distinct()
    .where('identifiers.orgId', '=', org.id)
    .where(
      oneOf(
        'value',
        identifiers.map(({ value }) => value),
      ),
    )
    .execute();
  return rows.flatMap(({ name, address }): Identifier[] => [
    ...(name ? [{ type: 'name', value: name } as const] : []),
    ...(address && atLeast(level, 'moderator') ? [{ type: 'ip', value: address } as const] : []),
  ]);
}
