import { type RawBuilder, sql } from 'kysely';
import type { GameId, ListedMember } from '../../../adapters/adapter.ts';
import { adapters } from '../../../adapters/registry.ts';
import { droppedIds } from '../../access/held-ids.ts';
import { targetsSql } from '../../bans/reach.ts';
import { oneOf, SLICE } from '../../db/sql.ts';
import type { MembershipSource } from '../../db/tables/groups.ts';
import type { Db, Group, Org, Server } from '../../db/tables.ts';
import { gameIdOfKey } from '../../identifiers/key.ts';
import { inScope } from '../../servers/scopes.ts';

/** Why a membership does not put its player on the list. */
export type Obstacle =
  | 'org_paused'
  | 'banned'
  | 'out_of_scope'
  | 'group_paused'
  | 'expired'
  | 'waiting'
  | 'no_link'
  | 'unverified';

/** How one membership stands on one list. */
export interface Standing {
  membershipId: number;
  playerId: string;
  group: Group;
  source: MembershipSource;
  expiresAt: Date | null;
  /** For a member of a remote list, the groups of other communities that the id came through. */
  via: string | null;
  name: string;
  /** The game ids that it grants, or would. */
  ids: GameId[];
  /** None means that the player is on the list. */
  obstacle: Obstacle | undefined;
  /** A list made at this revision of the org, or later, shows it as it is now. */
  revision: number;
}

export interface Question {
  org: Org;
  groups: readonly Group[];
  /** The server whose list it is. A group's own list may be read by any server of `scopes`, so names those instead. */
  on: Server | { scopes: string[] };
  now: Date;
  /** Only these players. */
  playerIds?: readonly string[] | undefined;
  /** For the player's own view, which must give no sign of a shadow ban. */
  ignoreShadowBans?: boolean;
}

/** The `on` of a group's or tag's list, which any server of a game that fetches lists may read. */
export function anyServer(groups: readonly Group[]): { scopes: string[] } {
  const readers = adapters.filter(({ servedLists }) => servedLists).map(({ game }) => game.toUpperCase());
  return { scopes: [...readers, ...groups.flatMap(({ scope }) => scope ?? [])] };
}

interface Found {
  id: number;
  playerId: string;
  groupId: string;
  source: MembershipSource;
  state: string;
  expiresAt: Date | null;
  via: string | null;
  revision: number;
  name: string | null;
  /** Each a space-separated list of `idKey`s, or null for none. */
  held: string | null;
  granted: string | null;
  banned: boolean;
}

/** Who is on a whitelist, and why or why not. The lists, the games' own whitelists and every display come from this. */
export async function* standings(db: Db, question: Question): AsyncGenerator<Standing[]> {
  const { groups, playerIds } = question;
  if (playerIds) {
    const ids = groups.map(({ id }) => id);
    yield await ask(
      db,
      question,
      sql`${oneOf('playerId', playerIds)} and ${oneOf('groupId', ids)} order by id`,
    );
    return;
  }
  for (const group of groups) {
    for (let after = 0, more = true; more; ) {
      const slice = await ask(
        db,
        question,
        sql`group_id = ${group.id} and id > ${after} order by id limit ${SLICE}`,
      );
      yield slice;
      after = slice.at(-1)?.membershipId ?? after;
      more = slice.length === SLICE;
    }
  }
}

export type Listed = Omit<ListedMember, 'groups'> &
  Pick<Standing, 'playerId' | 'via' | 'revision'> & { groups: [Group] };

/** For each player, the memberships that put them on a list. */
export type Listing = Map<string, Listed[]>;

/** The groups that can put anyone on the list. */
export function liveGroups(question: Question): Group[] {
  return question.groups.filter(
    (group) => question.org.active && group.active && !outOfScope(question, group),
  );
}

/** The memberships that put someone on the list, a slice at a time. */
export async function* listedOn(db: Db, question: Question): AsyncGenerator<Listed[]> {
  for await (const slice of standings(db, { ...question, groups: liveGroups(question) })) {
    yield slice
      .filter(({ obstacle }) => !obstacle)
      .map(({ playerId, ids, name, group, via, revision }) => ({
        playerId,
        ids,
        name,
        groups: [group],
        via,
        revision,
      }));
  }
}

export function addToListing(listing: Listing, members: readonly Listed[]): void {
  for (const member of members)
    listing.set(member.playerId, listing.get(member.playerId)?.concat(member) ?? [member]);
}

/** Those who are on the list, by player id. `accept` can leave memberships out. */
export async function whitelistOf(
  db: Db,
  question: Question,
  accept = (_member: Listed): boolean => true,
): Promise<Listing> {
  const listing: Listing = new Map();
  for await (const slice of listedOn(db, question)) addToListing(listing, slice.filter(accept));
  return listing;
}

/** SQL for the accounts that a membership lists: the one that it is bound to, or all that its member owns or claims. */
export function accountsOfMembership(alias: string): RawBuilder<unknown> {
  const [playerId, accountId] = [sql.ref(`${alias}.player_id`), sql.ref(`${alias}.account_id`)];
  return sql`
    select id, name, verified from accounts where player_id = ${playerId} and (${accountId} is null or id = ${accountId})
    union all
    select id, name, verified from accounts where claimant_id = ${playerId} and ${accountId} is null`;
}

async function ask(db: Db, question: Question, which: RawBuilder<unknown>): Promise<Standing[]> {
  const { org, on, now } = question;
  const reaches =
    'id' in on
      ? targetsSql(on)
      : sql`server_ids is null and (org_bans.scope is null or org_bans.scope = any(${on.scopes}))`;
  const holds = sql`org_bans.org_id = ${org.id} and status = 'active' and ${reaches}
    and (org_bans.expires_at is null or org_bans.expires_at > ${now}) and not (shadow and ${!!question.ignoreShadowBans})`;
  const idIsBanned = sql`(select true from ban_identifiers b join org_bans on org_bans.id = b.ban_id
    where b.value = i.value and b.type = i.type and not b.removed and ${holds} limit 1)`;
  const ownBan =
    'id' in on
      ? sql`(select true from ban_entries where server_id = ${on.id} and org_ban_id is null and action = 'ban'
          and identifier_value = i.value and identifier_type = i.type
          and (ban_entries.expires_at is null or ban_entries.expires_at > ${now}) limit 1)`
      : sql`null`;
  // Each subquery has a limit so that it is run as an index lookup, whatever the planner knows of the tables.
  const { rows } = await sql<Found>`
    select m.id, m.player_id, m.group_id, m.source, m.state, m.expires_at, m.via, p.revision,
      coalesce(p.username, ids.name) as name, ids.held, ids.granted,
      coalesce(ids.banned, false) or (p.discord_id is not null and coalesce((
        select true from org_bans where identifier_type = 'discord_id' and identifier_value = p.discord_id and ${holds} limit 1
      ), (
        select true from (${droppedIds(sql`p.id`)}) i where m.account_id is null and ${idIsBanned} limit 1
      ), false)) as banned
    from (select * from memberships where ${which}) m
    cross join lateral (select * from players where id = m.player_id limit 1) p
    cross join lateral (
      select max(a.name) as name,
        string_agg(i.type || ':' || i.value, ' ') as held,
        string_agg(i.type || ':' || i.value, ' ')
          filter (where a.verified or m.account_id is not null or not ${org.requireVerified}) as granted,
        bool_or(coalesce(${idIsBanned}, ${ownBan})) as banned
      from (${accountsOfMembership('m')}) a join identifiers i on i.account_id = a.id
    ) ids
    order by m.id
  `.execute(db);

  const groups = new Map(question.groups.map((group) => [group.id, group]));
  return rows.flatMap((row) => {
    const group = groups.get(row.groupId);
    if (!group) return [];
    return {
      membershipId: row.id,
      playerId: row.playerId,
      group,
      source: row.source,
      expiresAt: row.expiresAt,
      via: row.via,
      name: row.name ?? '',
      ids: row.granted?.split(' ').sort().reverse().map(gameIdOfKey) ?? [],
      obstacle: obstacleOf(question, group, row),
      revision: Math.max(row.revision, group.revision, 'id' in on ? on.revision : 0),
    };
  });
}

function outOfScope({ on }: Question, group: Group): boolean {
  return 'id' in on && !inScope(on, group.scope);
}

function obstacleOf(question: Question, group: Group, row: Found): Obstacle | undefined {
  if (!question.org.active) return 'org_paused';
  if (row.banned) return 'banned';
  if (outOfScope(question, group)) return 'out_of_scope';
  if (!group.active) return 'group_paused';
  if (row.state === 'expired' || (row.expiresAt && row.expiresAt <= question.now)) return 'expired';
  if (row.state === 'waiting') return 'waiting';
  if (!row.held) return 'no_link';
  return row.granted ? undefined : 'unverified';
}
