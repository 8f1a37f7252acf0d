import { randomUUID } from 'node:crypto';
import { type RawBuilder, sql } from 'kysely';
import { system } from '../../access/actor.ts';
import { type Change, change } from '../../access/change.ts';
import type { App } from '../../db/app.ts';
import { insertMany, json, oneOf } from '../../db/sql.ts';
import type { Db } from '../../db/tables.ts';
import { groupBy } from '../../platform/group-by.ts';
import { AUDITED_BY_NAME, auditGroup } from './create.ts';
import { groupsOf, roleLinksOf } from './queries.ts';
import { reseatLimited, startingState } from './seats.ts';

/** A guild member as Discord last described them. One who has left has no roles. */
export interface MemberRoles {
  id: string;
  username?: string | undefined;
  /** Only those among `trackedRoles`. */
  roleIds: string[];
}

interface Difference {
  member: MemberRoles;
  /** Undefined for someone whom we have no row for. */
  playerId: string | undefined;
  joins: string[];
  leaves: string[];
}

/**
 * Makes these members' memberships match their whole list of roles, and writes nothing when they already do.
 * With `grantOnly` nothing is taken away. Gives how many joined a group.
 */
export async function applyRoles(
  app: App,
  orgId: string,
  members: readonly MemberRoles[],
  { grantOnly = false } = {},
): Promise<number> {
  const before = await app.db
    .selectFrom('orgs')
    .select('revision')
    .where('id', '=', orgId)
    .executeTakeFirst();
  const found = await differences(app.db, orgId, members, grantOnly);
  if (found.length === 0) return 0;
  return change(app, system(orgId), 'manager', async (tx) => {
    if (tx.org.revision - 1 === before?.revision) return write(tx, found);
    // Another change has come in between, so what was found may be true no longer.
    const differing = found.map(({ member }) => member);
    return write(tx, await differences(tx.db, orgId, differing, grantOnly));
  });
}

async function differences(
  db: Db,
  orgId: string,
  members: readonly MemberRoles[],
  grantOnly: boolean,
): Promise<Difference[]> {
  const links = await roleLinksOf(db, orgId);
  const { rows } = await sql<{
    id: string;
    discordId: string;
    username: string | null;
    roleIds: string;
    groupIds: string | null;
  }>`
    select p.id, p.discord_id, p.username, array_to_string(p.role_ids, ' ') as role_ids,
      (select string_agg(group_id::text, ' ') from memberships where player_id = p.id and source = 'role') as group_ids
    from unnest(${members.map(({ id }) => id)}::text[]) as asked
    cross join lateral (select * from players where org_id = ${orgId} and discord_id = asked limit 1) p
  `.execute(db);
  const players = new Map(rows.map((row) => [row.discordId, row]));

  return members.flatMap((given) => {
    const player = players.get(given.id);
    const kept = grantOnly && player?.roleIds ? player.roleIds.split(' ') : [];
    const roleIds = [...new Set([...given.roleIds, ...kept])].sort();
    const member = { id: given.id, username: given.username ?? player?.username ?? undefined, roleIds };
    const wanted = new Set(
      links.filter(({ roleId }) => roleIds.includes(roleId)).map(({ groupId }) => groupId),
    );
    const held = player?.groupIds?.split(' ') ?? [];
    const joins = [...wanted].filter((id) => !held.includes(id));
    const leaves = grantOnly ? [] : held.filter((id) => !wanted.has(id));
    const renamed = player !== undefined && (player.username ?? undefined) !== member.username;
    const changed =
      renamed || roleIds.join(' ') !== (player?.roleIds ?? '') || joins.length + leaves.length > 0;
    return changed ? [{ member, playerId: player?.id, joins, leaves }] : [];
  });
}

interface PlayerRow {
  id: string;
  discord: string;
  username: string | undefined;
  roles: string[];
  revision: number;
}

/** Two statements, as an insert that turns into an update takes nearly twice as long. */
async function storePlayers({ db, org, now }: Change, added: PlayerRow[], known: PlayerRow[]): Promise<void> {
  const given = (rows: PlayerRow[]): RawBuilder<unknown> => sql`json_to_recordset(${json(rows)}::text::json)
    as given (id uuid, discord text, username text, roles text[], revision bigint)`;
  if (added.length > 0) {
    await sql`
      insert into players (id, org_id, discord_id, username, role_ids, revision, created_at)
      select id, ${org.id}, discord, username, roles, revision, ${now} from ${given(added)}
    `.execute(db);
  }
  if (known.length === 0) return;
  const staffRoles = sql`(select ${org.adminRoleIds}::text[] || array(select subject_id from staff where org_id = ${org.id}))`;
  // The list of ids has each row found by its index, whatever the planner knows of the table.
  await sql`
    update players set username = given.username, role_ids = roles, revision = greatest(players.revision, given.revision),
      lost_staff_role_at = case when role_ids && ${staffRoles} and not roles && ${staffRoles}
        then ${now} else lost_staff_role_at end
    from ${given(known)}
    where players.id = given.id and players.id = any(${known.map(({ id }) => id)})
  `.execute(db);
}

async function write(tx: Change, found: Difference[]): Promise<number> {
  const { db, org, now } = tx;
  const changes = found.map((each) => ({ ...each, playerId: each.playerId ?? randomUUID() }));
  const rows = changes.map(({ member, playerId, joins, leaves }) => ({
    id: playerId,
    discord: member.id,
    username: member.username,
    roles: member.roleIds,
    revision: joins.length + leaves.length > 0 ? org.revision : 0,
  }));
  await storePlayers(
    tx,
    rows.filter((_row, index) => !found[index]?.playerId),
    rows.filter((_row, index) => found[index]?.playerId),
  );

  const moves = (kind: 'joins' | 'leaves') =>
    groupBy(
      changes.flatMap((each) => each[kind].map((groupId) => ({ groupId, ...each }))),
      ({ groupId }) => groupId,
    );
  const [joins, leaves] = [moves('joins'), moves('leaves')];
  for (const group of await groupsOf(db, org.id)) {
    const [joining = [], leaving = []] = [joins.get(group.id), leaves.get(group.id)];
    const membership = { groupId: group.id, source: 'role' } as const;
    const state = startingState(group);
    await insertMany(
      db,
      'memberships',
      joining.map(({ playerId }) => ({ playerId, state, createdAt: now, ...membership })),
    );
    if (leaving.length > 0) {
      await db
        .deleteFrom('memberships')
        .where((eb) => eb.and(membership))
        .where(
          oneOf(
            'playerId',
            leaving.map(({ playerId }) => playerId),
          ),
        )
        .execute();
    }
    for (const [action, moved] of [
      ['member_added', joining],
      ['member_removed', leaving],
    ] as const) {
      if (moved.length > AUDITED_BY_NAME)
        await auditGroup(tx, action, group, { source: 'role', count: moved.length });
      else
        for (const { member } of moved)
          await auditGroup(tx, action, group, { source: 'role', discordId: member.id }, [member.id]);
    }
  }
  await reseatLimited(tx, [...joins.keys(), ...leaves.keys()]);
  tx.signal('whitelist', { playerIds: changes.map(({ playerId }) => playerId) });
  return changes.filter((each) => each.joins.length > 0).length;
}
