import { sql } from 'kysely';
import type { Actor } from '../access/actor.ts';
import type { View } from '../access/change.ts';
import type { App } from '../db/app.ts';
import { isUuid, keyOfName } from '../db/sql.ts';
import type { Db, Player } from '../db/tables.ts';
import { type Identifier, isGameId, parseIdentifier } from '../identifiers/parse.ts';
import { invalid, notFound } from '../platform/errors.ts';
import { findPlayer, type HeldId, idsClaimedBy, idsOfPlayers } from './queries.ts';
import { type PlayerRef, resolvePlayer } from './resolve.ts';

/** A player's UUID, or an identifier. */
export type PersonKey = { playerId: string } | Identifier;

/** Whom staff named. */
export interface Person {
  /** Undefined for an id of which the org has no record, though it may be banned. */
  player: Player | undefined;
  /** The Discord id or game id by which they were named, or else their first. */
  named: Identifier;
  discordId: string | null;
  /** The game ids that are known to be theirs. */
  held: HeldId[];
  /** The game ids that they only claim. */
  claimed: HeldId[];
  /** Their Discord id and `held`. */
  identifiers: Identifier[];
}

/** May ask Steam or a game's directory, so call it after authorising and before the transaction. */
export async function resolvePerson(app: App, actor: Actor, ref: PlayerRef): Promise<PersonKey> {
  const isRecordId = typeof ref === 'string' && isUuid(ref) && !(await isGameUuid(app.db, actor.orgId, ref));
  return isRecordId ? { playerId: ref } : resolvePlayer(app, actor, ref);
}

/** The ids of our own records are UUIDs too. One is a game's if it is no player's, and the community has a use for it. */
async function isGameUuid(db: Db, orgId: string, uuid: string): Promise<boolean> {
  const parsed = parseIdentifier(uuid);
  if (!parsed.ok) return false;
  const { type, value } = parsed.identifier;
  const { rows } = await sql`
    select 1 where not exists (select from players where id = ${uuid}) and (
      exists (select from servers where org_id = ${orgId} and ${type} = any(enforces))
      or exists (select from identifiers where org_id = ${orgId} and value = ${value})
      or exists (select from ban_identifiers join org_bans on id = ban_id where org_id = ${orgId} and value = ${value})
    )
  `.execute(db);
  return rows.length > 0;
}

export async function findPerson(seen: View, key: PersonKey): Promise<Person> {
  const { db, org } = seen;
  const identifier = 'type' in key && (key.type === 'discord_id' || isGameId(key)) ? key : undefined;
  const player = identifier ? await findPlayer(db, org.id, identifier) : await playerWithoutId(seen, key);
  const held = player ? await idsOfPlayers(db, org.id, [player.id]) : [];
  const discordId = player?.discordId ?? (identifier?.type === 'discord_id' ? identifier.value : null);
  const identifiers: Identifier[] = [
    ...(discordId ? [{ type: 'discord_id', value: discordId } as const] : []),
    ...held.map(({ type, value }) => ({ type, value })),
  ];
  const named = identifier ?? identifiers[0];
  if (!named) throw notFound('There is no such player in this community. /player list shows them.');
  const claimed = discordId ? await idsClaimedBy(db, org.id, [discordId]) : [];
  return { player, named, discordId, held, claimed, identifiers: player ? identifiers : [named] };
}

/** Under whom staff see this person: for a claimed account, that is its claimant. */
export async function shownPerson(seen: View, person: Person): Promise<Person> {
  const claimant = person.held[0]?.claimantDiscordId;
  return claimant ? findPerson(seen, { type: 'discord_id', value: claimant }) : person;
}

/** Their own player, and those of the accounts that they claim. */
export function playerIdsOf({ player, claimed }: Pick<Person, 'player' | 'claimed'>): string[] {
  return [...new Set([...(player ? [player.id] : []), ...claimed.map(({ playerId }) => playerId)])];
}

async function playerWithoutId({ db, org }: View, key: PersonKey): Promise<Player | undefined> {
  const players = db.selectFrom('players').selectAll().where('orgId', '=', org.id);
  if ('playerId' in key) return players.where('id', '=', key.playerId).executeTakeFirst();
  if (key.type === 'ip')
    throw invalid('player', 'An address is not one player. /player list finds those who were seen at it.');
  const named = db
    .selectFrom('accounts')
    .select('playerId')
    .where('orgId', '=', org.id)
    .where(sql<boolean>`name_key = ${keyOfName(key.value)}`);
  const [player, another] = await players.where('id', 'in', named).limit(2).execute();
  if (another) throw invalid('player', 'Several players have that name. /player list gives their ids.');
  return player;
}
