import { sql } from 'kysely';
import type { View } from '../access/change.ts';
import { oneOf } from '../db/sql.ts';
import { type Country, countriesOf } from './country.ts';
import { type PlayerSummary, summarise } from './list.ts';

export interface SeenAddress {
  address: string;
  lastSeenAt: Date;
}

export interface PlacedAddress extends SeenAddress {
  country: Country | null;
}

/** Households, schools and mobile networks share addresses, so this is only ever a hint. */
export interface PossibleAlt {
  player: PlayerSummary;
  /** The addresses that both were seen at. */
  addresses: string[];
}

const MOST_ALTS = 25;

/** The latest first. */
export function addressesOfPlayers({ db }: View, playerIds: readonly string[]): Promise<SeenAddress[]> {
  return db
    .selectFrom('addresses')
    .innerJoin('accounts', 'accounts.id', 'accountId')
    .select(['address', sql<Date>`max(addresses.last_seen_at)`.as('lastSeenAt')])
    .where(oneOf('playerId', playerIds))
    .groupBy('address')
    .orderBy(sql`2 desc`)
    .execute();
}

export async function withCountries(addresses: readonly SeenAddress[]): Promise<PlacedAddress[]> {
  const countries = await countriesOf(addresses.map(({ address }) => address));
  return addresses.map((seen) => ({ ...seen, country: countries.get(seen.address) ?? null }));
}

/** The org's other players who were seen at these addresses, the latest first. */
export async function possibleAlts(seen: View, playerId: string, at: string[]): Promise<PossibleAlt[]> {
  const rows = await seen.db
    .selectFrom('addresses')
    .innerJoin('accounts', 'accounts.id', 'accountId')
    .innerJoin('players', (join) => join.on(sql<boolean>`players.id = coalesce(claimant_id, player_id)`))
    .selectAll('players')
    .select(sql<string[]>`array_agg(distinct address)`.as('shared'))
    .where(oneOf('address', at))
    .where('players.orgId', '=', seen.org.id)
    .where('players.id', '<>', playerId)
    .groupBy('players.id')
    .orderBy(sql`max(addresses.last_seen_at) desc`)
    .limit(MOST_ALTS)
    .execute();
  return (await summarise(seen, rows)).map((player, index) => ({
    player,
    addresses: rows[index]?.shared ?? [],
  }));
}
