import { type RawBuilder, type SelectQueryBuilder, sql } from 'kysely';
import type { GameId } from '../../adapters/adapter.ts';
import type { View } from '../access/change.ts';
import { idsDroppedBy } from '../access/held-ids.ts';
import { eachOf, isUuid, oneOf } from '../db/sql.ts';
import type { Ban, Db, Row, Tables } from '../db/tables.ts';
import { rangeContains } from '../identifiers/address.ts';
import { idKey, sameIdentifier } from '../identifiers/key.ts';
import { type Identifier, isGameId } from '../identifiers/parse.ts';
import { conflict, notFound } from '../platform/errors.ts';
import { identifiersOfPerson, identifiersWithClaims, idsClaimedBy } from '../players/queries.ts';

export function identifierOf(ban: Pick<Ban, 'identifierType' | 'identifierValue'>): Identifier {
  return { type: ban.identifierType, value: ban.identifierValue };
}

export async function findBan({ db, org }: View, id: string): Promise<Ban> {
  const query = db.selectFrom('orgBans').selectAll().where('orgId', '=', org.id).where('id', '=', id);
  const ban = isUuid(id) ? await query.executeTakeFirst() : undefined;
  if (!ban) throw notFound('There is no such ban in this community. /bans lists them.');
  return ban;
}

export async function findActiveBan(seen: View, id: string): Promise<Ban> {
  const ban = await findBan(seen, id);
  if (ban.status === 'active') return ban;
  throw conflict(`Ban #${ban.number} has ${ban.status === 'lifted' ? 'been lifted' : 'expired'} already.`);
}

export function bansById(db: Db, ids: readonly string[]): Promise<Ban[]> {
  return db.selectFrom('orgBans').selectAll().where(oneOf('id', ids)).orderBy('number').execute();
}

/** Those that staff took off are among them, marked `removed`. */
export function coveredIds(db: Db, banIds: readonly string[]): Promise<Row<'banIdentifiers'>[]> {
  return db
    .selectFrom('banIdentifiers')
    .selectAll()
    .where(oneOf('banId', banIds))
    .orderBy('type', 'desc')
    .execute();
}

export async function lastBanNumber(db: Db, orgId: string): Promise<number> {
  const last = await db
    .selectFrom('orgBans')
    .select('number')
    .where('orgId', '=', orgId)
    .orderBy('number', 'desc')
    .limit(1)
    .executeTakeFirst();
  return last?.number ?? 0;
}

export interface Hit {
  ban: Ban;
  /** Which of the identifiers that were asked about it covers. */
  identifier: Identifier;
  /** The ban is on a member who only claimed that id. */
  throughClaim?: boolean;
}

/** Every ban that covers one of the identifiers: by the id itself, an account ban, a range or a name that looks the same. */
export async function bansHitting(
  db: Db,
  orgId: string,
  identifiers: readonly Identifier[],
  options: { ended?: boolean } = {},
): Promise<Hit[]> {
  const valuesOf = (type: string): string[] =>
    identifiers.filter((id) => id.type === type).map(({ value }) => value);
  const direct = (type: Identifier['type'], matches: RawBuilder<boolean>): Promise<Ban[]> | Ban[] =>
    valuesOf(type).length === 0
      ? []
      : db
          .selectFrom('orgBans')
          .selectAll()
          .where('orgId', '=', orgId)
          .where('identifierType', '=', sql.lit(type))
          .$if(!options.ended, (query) => query.where('status', '=', sql.lit('active')))
          .where(matches)
          .execute();
  const found = [
    ...(await direct('discord_id', sql`identifier_value = any(${valuesOf('discord_id')})`)),
    ...(await direct(
      'name',
      sql`name_key(identifier_value) = any(array(select name_key(unnest(${valuesOf('name')}::text[]))))`,
    )),
    // Without `case`, the planner may cast a value that is not an address.
    ...(await direct(
      'ip',
      sql`case when identifier_type = 'ip' then identifier_value::inet >>= any(${valuesOf('ip')}::text[]::inet[]) end`,
    )),
  ];
  const hits = found.flatMap((ban) =>
    identifiers.filter((identifier) => names(ban, identifier)).map((identifier) => ({ ban, identifier })),
  );
  return [...hits, ...(await coveringGameIds(db, orgId, identifiers.filter(isGameId), options))];
}

function names(ban: Ban, { type, value }: Identifier): boolean {
  if (type !== ban.identifierType) return false;
  if (type === 'ip') return rangeContains(ban.identifierValue, value);
  // A player who is still connecting has no name yet, which is not the same as a blank one.
  return value !== '' && sameIdentifier(identifierOf(ban), { type, value });
}

type Covering = SelectQueryBuilder<Tables, 'banIdentifiers' | 'orgBans', object>;

/** A query for the org's bans that cover any of these ids' values, each beside the id as it covers it. */
export function bansCovering(db: Db, orgId: string, ids: readonly { value: string }[]): Covering {
  const values = [...new Set(ids.map(({ value }) => value))];
  // `offset 0` makes these index lookups. As a join, the planner may try every value against each of the org's bans.
  const covers = sql<Row<'banIdentifiers'>>`(
    select cover.* from ${eachOf(values)}
    cross join lateral (select * from ban_identifiers where value = asked offset 0) cover
  )`;
  const ban = sql<Ban>`(select * from org_bans where id = ban_id offset 0)`;
  return db
    .selectFrom(covers.as('banIdentifiers'))
    .crossJoinLateral(ban.as('orgBans'))
    .where('removed', '=', false)
    .where('orgId', '=', orgId);
}

async function coveringGameIds(
  db: Db,
  orgId: string,
  ids: GameId[],
  options: { ended?: boolean },
): Promise<Hit[]> {
  if (ids.length === 0) return [];
  const asked = new Set(ids.map(idKey));
  const rows = await bansCovering(db, orgId, ids)
    .selectAll('orgBans')
    .select(['type', 'value', 'claimed'])
    .$if(!options.ended, (query) => query.where('status', '=', sql.lit('active')))
    .execute();
  return rows
    .map(({ type, value, claimed, ...ban }) => ({ ban, identifier: { type, value }, throughClaim: claimed }))
    .filter(({ identifier }) => asked.has(idKey(identifier)));
}

/** Each ban once, newest first. */
export function bansOfHits(hits: readonly Hit[]): Ban[] {
  return [...new Map(hits.map(({ ban }) => [ban.id, ban])).values()].sort((a, b) => b.number - a.number);
}

/** The bans on the identifier, on the same person's others, and on the ids that they claim. */
export async function bansOfPerson(
  db: Db,
  orgId: string,
  identifier: Identifier,
  options: { ended?: boolean } = {},
): Promise<Ban[]> {
  return bansOfHits(
    await bansHitting(db, orgId, await identifiersWithClaims(db, orgId, identifier), options),
  );
}

/**
 * The bans, ended ones too, that count against this player. Another member's ban that covered the account only
 * by claiming it does not, and nor does one that a claimed account had before the claim.
 */
export async function recordOf(db: Db, orgId: string, identifier: Identifier): Promise<Ban[]> {
  const own = await identifiersOfPerson(db, orgId, identifier);
  const claimed = identifier.type === 'discord_id' ? await idsClaimedBy(db, orgId, [identifier.value]) : [];
  const claimedAt = new Map(claimed.map((id) => [idKey(id), id.linkedAt]));
  const hits = await bansHitting(db, orgId, [...own, ...claimed], { ended: true });
  return bansOfHits(
    hits.filter(
      (hit) =>
        !hit.throughClaim && hit.ban.bannedAt >= (claimedAt.get(idKey(hit.identifier)) ?? hit.ban.bannedAt),
    ),
  );
}

/** The active bans that a member may read and appeal. Claiming an id opens its own bans, never another member's. */
export async function ownBans(db: Db, orgId: string, discordId: string): Promise<Ban[]> {
  const own = await identifiersOfPerson(db, orgId, { type: 'discord_id', value: discordId });
  const onClaimed = await bansHitting(db, orgId, await idsClaimedBy(db, orgId, [discordId]));
  return bansOfHits([
    ...(await bansHitting(db, orgId, [...own, ...(await idsDroppedBy(db, orgId, discordId))])),
    ...onClaimed.filter(({ ban }) => ban.identifierType !== 'discord_id'),
  ]).filter((ban) => !ban.shadow);
}
