import { sql } from 'kysely';
import { GAME_ID_TYPES, type GameId } from '../../adapters/adapter.ts';
import { ID_TYPES } from '../../adapters/id-types.ts';
import { slices } from '../db/sql.ts';
import type { Db, Server } from '../db/tables.ts';
import { idKey } from '../identifiers/key.ts';
import { type Identifier, isGameId, parseTyped, trimInvisible } from '../identifiers/parse.ts';

const BARE_HEX = /^`?([\da-f]{32})`?$/i;

/** Each id that 32 hex digits could be, with the type that they are by default first. Empty for any other text. */
function readingsOf(text: string): GameId[] {
  const hex = BARE_HEX.exec(trimInvisible(text))?.[1];
  if (!hex) return [];
  const readings = GAME_ID_TYPES.map((type) => parseTyped(type, hex))
    .flatMap((parsed) => (parsed.ok ? parsed.identifier : []))
    .filter(isGameId);
  const isDefault = ({ type }: GameId): number => Number(!!ID_TYPES[type].bare?.test(hex));
  return readings.sort((a, b) => isDefault(b) - isDefault(a));
}

/** What else an id could be, if it is of the type that 32 hex digits are by default. */
export function otherReadings({ type, value }: Identifier): GameId[] {
  const [usual, ...others] = readingsOf(value);
  return usual?.type === type ? others : [];
}

/**
 * Gives a function that picks the reading which the community knows best: one that a server showed, then one that
 * staff banned or put in a group. A member's claim counts for nothing, or it could turn a ban aside.
 */
async function bestKnownAmong(
  db: Db,
  orgId: string,
  ids: readonly GameId[],
): Promise<(readings: readonly GameId[]) => GameId | undefined> {
  const values = ids.map(({ value }) => value);
  const { rows } = await sql<GameId & { weight: number }>`
    select type, value, max(weight)::int as weight from (
      select type, value, case when last_seen_at is not null then 2
        when exists (select from memberships where player_id = accounts.player_id) then 1 else 0 end as weight
      from identifiers join accounts on accounts.id = account_id
      where identifiers.org_id = ${orgId} and value = any(${values})
      union all select type, value, 1 from ban_identifiers join org_bans on org_bans.id = ban_id
      where org_id = ${orgId} and value = any(${values}) and not claimed
      union all select identifier_type, identifier_value, 1 from ban_entries join servers on servers.id = server_id
      where org_id = ${orgId} and org_ban_id is null and identifier_value = any(${values})
    ) known group by type, value
  `.execute(db);
  const weights = new Map(rows.map((row) => [idKey(row), row.weight]));
  const weightOf = (id: GameId): number => weights.get(idKey(id)) ?? 0;
  return (readings) => readings.toSorted((a, b) => weightOf(b) - weightOf(a))[0];
}

/** The id that a bare 32 hex digits mean in this community. Undefined for any other text. */
export async function readBareId(db: Db, orgId: string, text: string): Promise<GameId | undefined> {
  const readings = readingsOf(text);
  return readings.length > 0 ? (await bestKnownAmong(db, orgId, readings))(readings) : undefined;
}

/**
 * For a file's ids: those that were read as the default type of 32 hex digits, but that the community knows as
 * another, by `idKey`. It looks only if some server takes such another type, since a file may hold 250,000.
 */
export async function betterReadings(
  db: Db,
  orgId: string,
  ids: readonly Identifier[],
): Promise<Map<string, GameId>> {
  const better = new Map<string, GameId>();
  const [usual, ...others] = readingsOf('0'.repeat(32)).map(({ type }) => type);
  const servers = await db.selectFrom('servers').select('enforces').where('orgId', '=', orgId).execute();
  const takesOnlyAnother = ({ enforces }: Pick<Server, 'enforces'>): boolean =>
    !enforces.some((type) => type === usual) && others.some((type) => enforces.includes(type));
  if (!servers.some(takesOnlyAnother)) return better;
  for (const slice of slices(ids.filter(({ type }) => type === usual))) {
    const readings = slice.map(({ value }) => readingsOf(value));
    const bestOf = await bestKnownAmong(db, orgId, readings.flat());
    for (const each of readings) {
      const [first, best] = [each[0], bestOf(each)];
      if (first && best && best !== first) better.set(idKey(first), best);
    }
  }
  return better;
}

/** A fetched list, by `idKey`, with its `betterReadings`. `merge` settles an id that was listed as both types. */
export async function withBetterReadings<Entry extends GameId>(
  db: Db,
  orgId: string,
  listed: ReadonlyMap<string, Entry>,
  merge: (entries: Map<string, Entry>, key: string, entry: Entry) => unknown = (entries, key, entry) =>
    entries.set(key, entry),
): Promise<Map<string, Entry>> {
  const entries = new Map(listed);
  for (const [key, id] of await betterReadings(db, orgId, [...listed.values()])) {
    const entry = listed.get(key);
    entries.delete(key);
    if (entry) merge(entries, idKey(id), { ...entry, ...id });
  }
  return entries;
}
