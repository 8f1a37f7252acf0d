import { sql } from 'kysely';
import { adapterFor } from '../../adapters/registry.ts';
import type { View } from '../access/change.ts';
import type { MembershipSource } from '../db/tables/groups.ts';
import type { Server } from '../db/tables.ts';
import { serversOf } from '../servers/queries.ts';
import { groupsOf } from './groups/queries.ts';
import { type Obstacle, type Question, type Standing, standings } from './groups/standings.ts';

export type Verdict =
  | Obstacle
  | 'whitelisted'
  /** They are on our list, which the server has not fetched since it changed for them. */
  | 'not_fetched'
  /** They are on our list, which the game's own has not been seen to match since. */
  | 'not_applied'
  | 'whitelist_off'
  | 'no_group'
  /** The game takes none of the ids that they have. */
  | 'no_usable_id';

/** Whether a player is whitelisted on one server, and why or why not. */
export interface ServerAnswer {
  serverId: string;
  serverName: string;
  verdict: Verdict;
  /** The groups that the verdict is about. */
  groups: string[];
  /** With `not_fetched`: when the game fetches. */
  takesEffectAt: string | null;
  /** Why the game's own list may have no effect. Only for staff. */
  warning: string | null;
}

export interface GroupPlace {
  groupId: string;
  groupName: string;
  source: MembershipSource;
  state: 'seated' | 'waiting' | 'expired';
  expiresAt: Date | null;
  /** Counts from 1, while they wait for a slot. */
  queuePlace: number | null;
}

export interface Whitelisting {
  groups: GroupPlace[];
  servers: ServerAnswer[];
}

export interface OwnView {
  /** The revision to use in place of the player's when a shadow ban changed them last, as a pending change would give it away. */
  revision: number | undefined;
}

/** Of several obstacles, the one nearest to a place on the list is the one worth telling. */
const NEAREST_FIRST: Obstacle[] = [
  'org_paused',
  'banned',
  'unverified',
  'no_link',
  'waiting',
  'group_paused',
  'expired',
  'out_of_scope',
];

/** `playerIds` are a person and the accounts that they claim. With `own` it is their own view, which hides shadow bans. */
export async function whitelisting(
  seen: View,
  playerIds: readonly string[],
  own?: OwnView,
): Promise<Whitelisting> {
  const { db, org, now } = seen;
  const question = { org, now, playerIds, groups: await groupsOf(db, org.id), ignoreShadowBans: !!own };
  const servers: ServerAnswer[] = [];
  for (const server of await serversOf(db, org.id)) {
    const found = (await standingsOn(seen, { ...question, on: server })).map((standing) =>
      own?.revision === undefined
        ? standing
        : { ...standing, revision: Math.max(own.revision, standing.group.revision, server.revision) },
    );
    const [verdict, about] = judge(server, found);
    servers.push({
      serverId: server.id,
      serverName: server.name,
      verdict,
      groups: [...new Set(about.map(({ group }) => group.name))].sort(),
      takesEffectAt: (verdict === 'not_fetched' && adapterFor(server.game).servedLists?.fetchedAt) || null,
      warning: own || verdict === 'whitelist_off' ? null : server.slotsWarning,
    });
  }
  return { groups: await groupPlaces(seen, playerIds), servers };
}

async function standingsOn({ db }: View, question: Question): Promise<Standing[]> {
  const found: Standing[] = [];
  for await (const slice of standings(db, question)) found.push(...slice);
  return found;
}

/** Gives the verdict, and the memberships that it is about. */
function judge(server: Server, found: Standing[]): [Verdict, Standing[]] {
  const { servedLists, idTypes } = adapterFor(server.game);
  if (!servedLists && server.whitelistMode === 'off') return ['whitelist_off', []];
  const granted = found.filter(({ obstacle }) => !obstacle);
  if (granted.length === 0) {
    const nearest = NEAREST_FIRST.find((each) => found.some(({ obstacle }) => obstacle === each));
    return [nearest ?? 'no_group', found.filter(({ obstacle }) => obstacle === nearest)];
  }
  const usable = granted.filter(({ ids }) => ids.some(({ type }) => idTypes.includes(type)));
  if (usable.length === 0) return ['no_usable_id', granted];
  const reached = servedLists ? server.adminsFetchedRevision : server.slotsRevision;
  const arrived = usable.filter(({ revision }) => revision <= reached);
  if (arrived.length > 0) return ['whitelisted', arrived];
  return [servedLists ? 'not_fetched' : 'not_applied', usable];
}

async function groupPlaces({ db, now }: View, playerIds: readonly string[]): Promise<GroupPlace[]> {
  const { rows } = await sql<GroupPlace>`
    select m.group_id, groups.name as group_name, m.source, m.expires_at,
      case when m.expires_at <= ${now} then 'expired' else m.state end as state,
      case when m.state = 'waiting' then (
        select count(distinct player_id)::int from memberships where group_id = m.group_id and state = 'waiting' and id <= (
          select min(id) from memberships where player_id = m.player_id and group_id = m.group_id and state = 'waiting'
        )
      ) end as queue_place
    from memberships m join groups on groups.id = m.group_id
    where m.player_id = any(${playerIds}) order by groups.name, m.id
  `.execute(db);
  return rows;
}
