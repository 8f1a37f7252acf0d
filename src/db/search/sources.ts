import { type RawBuilder, sql } from 'kysely';
import { storable } from '../../platform/text.ts';
import { keyOfName } from '../sql.ts';

/** A column in which part of a text can be found. A trigger on its table empties the block of a row that changes. */
export interface Source {
  name: 'reasons' | 'bannedIds' | 'names' | 'usernames';
  table: RawBuilder<unknown>;
  /** A number that is higher for each new row of an org. */
  place: RawBuilder<number>;
  /** A row's text, in the form in which it is compared. */
  text: RawBuilder<string | null>;
  /** What was typed, in that form. */
  fold(typed: string): RawBuilder<string>;
}

const lowerCase = (typed: string): RawBuilder<string> => sql`(select lower(${storable(typed)}::text))`;

export const REASONS: Source = {
  name: 'reasons',
  table: sql`org_bans`,
  place: sql`org_bans.number`,
  text: sql`lower(org_bans.reason)`,
  fold: lowerCase,
};

/** Addresses are left out, or a viewer could find one out digit by digit. */
export const BANNED_IDS: Source = {
  ...REASONS,
  name: 'bannedIds',
  text: sql`case when org_bans.identifier_type <> 'ip' then org_bans.identifier_value end`,
};

/** In game. */
export const NAMES: Source = {
  name: 'names',
  table: sql`accounts`,
  place: sql`accounts.serial`,
  text: sql`accounts.name_key`,
  fold: keyOfName,
};

/** In Discord. */
export const USERNAMES: Source = {
  name: 'usernames',
  table: sql`players`,
  place: sql`players.serial`,
  text: sql`lower(players.username)`,
  fold: lowerCase,
};
