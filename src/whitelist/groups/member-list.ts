import { type RawBuilder, type SqlBool, sql } from 'kysely';
import type { GameId } from '../../../adapters/adapter.ts';
import type { Actor } from '../../access/actor.ts';
import { type View, view } from '../../access/change.ts';
import { atLeast } from '../../access/levels.ts';
import type { App } from '../../db/app.ts';
import { anyFound, findText } from '../../db/search/find.ts';
import { NAMES, USERNAMES } from '../../db/search/sources.ts';
import { oneOf } from '../../db/sql.ts';
import type { MembershipSource } from '../../db/tables/groups.ts';
import type { Db, Group } from '../../db/tables.ts';
import { parseIdentifier } from '../../identifiers/parse.ts';
import { cursorNumber, type Page, type PageRequest, toPage } from '../../platform/page.ts';
import type { Membership } from './members.ts';
import { groupFor } from './rights.ts';
import { anyServer, type Obstacle, standings } from './standings.ts';

/** One membership. A player who is in by two sources has two. */
export interface GroupMember {
  id: number;
  playerId: string;
  discordId: string | null;
  /** Set when it was given to one game account, and not to the person. */
  accountId: string | null;
  name: string;
  /** The game ids that it grants, or would. */
  ids: GameId[];
  source: MembershipSource;
  state: Membership['state'];
  expiresAt: Date | null;
  /** Why they are not on the group's list, if they are not. */
  obstacle: Obstacle | null;
}

/** In the order that they joined, which for those who wait is the queue. Expired ones only when asked for. */
export async function listMembers(
  app: App,
  actor: Actor,
  input: PageRequest & { group: string; state?: Membership['state'] | undefined; text?: string | undefined },
): Promise<Page<GroupMember>> {
  const seen = await view(app, actor, 'member');
  const group = await groupFor(seen, input.group, 'see');
  const rows = await seen.db
    .selectFrom('memberships')
    .selectAll()
    .where('groupId', '=', group.id)
    .where(oneOf('state', input.state ? [input.state] : ['seated', 'waiting']))
    .where('id', '>', input.cursor ? cursorNumber(input.cursor) : 0)
    .where(input.text ? await matching(seen, input.text) : sql<boolean>`true`)
    .orderBy('id')
    .limit(input.limit + 1)
    .execute();
  const { items, nextCursor } = toPage(rows, input.limit, ({ id }) => id);
  return { items: await describeMembers(seen, group, items), nextCursor };
}

/** A condition on memberships: that the text is one of the member's ids, or part of one of their names. */
async function matching({ db, org }: View, text: string): Promise<RawBuilder<SqlBool>> {
  const parsed = parseIdentifier(text);
  if (parsed.ok && parsed.identifier.type !== 'name') {
    const { value } = parsed.identifier;
    const account = sql`id in (select account_id from identifiers where org_id = ${org.id} and value = ${value})`;
    return heldBy(db, account, sql`org_id = ${org.id} and discord_id = ${value}`);
  }
  const names = await findText(db, org.id, NAMES, text);
  const usernames = await findText(db, org.id, USERNAMES, text);
  const [account, member] = [anyFound('accounts.id', [names]), anyFound('players.id', [usernames])];
  if (!names.partial && !usernames.partial) return heldBy(db, account, member);
  // With `limit`, each is a lookup by index, and not a join that reads every player first.
  return sql`coalesce(
    (select true from accounts where player_id = memberships.player_id and ${account} limit 1),
    (select true from accounts where claimant_id = memberships.player_id and ${account} limit 1),
    (select ${member} from players where id = memberships.player_id))`;
}

/** The memberships of a few players: the owners and claimants of those accounts, and those members. */
async function heldBy(
  db: Db,
  account: RawBuilder<unknown>,
  member: RawBuilder<unknown>,
): Promise<RawBuilder<SqlBool>> {
  const { rows } = await sql<{ id: string }>`
    select unnest(array_remove(array[player_id, claimant_id], null)) as id from accounts where ${account}
    union all select id from players where ${member}
  `.execute(db);
  return oneOf(
    'playerId',
    rows.map(({ id }) => id),
  );
}

export async function describeMembers(
  { db, org, now, level }: View,
  group: Group,
  memberships: readonly Membership[],
): Promise<GroupMember[]> {
  const playerIds = memberships.map(({ playerId }) => playerId);
  const players = await db
    .selectFrom('players')
    .select(['id', 'discordId'])
    .where(oneOf('id', playerIds))
    .execute();
  const discordIds = new Map(players.map(({ id, discordId }) => [id, discordId]));
  const byId = new Map(memberships.map((membership) => [membership.id, membership]));
  const groups = [group];
  const ignoreShadowBans = !atLeast(level, 'viewer');
  const members: GroupMember[] = [];
  for await (const slice of standings(db, {
    org,
    groups,
    on: anyServer(groups),
    now,
    playerIds,
    ignoreShadowBans,
  })) {
    for (const { membershipId: id, playerId, name, ids, source, expiresAt, obstacle = null } of slice) {
      const { state, accountId = null } = byId.get(id) ?? {};
      const discordId = discordIds.get(playerId) ?? null;
      if (state)
        members.push({ id, playerId, discordId, accountId, name, ids, source, state, expiresAt, obstacle });
    }
  }
  return members;
}
