import { sql } from 'kysely';
import type { Actor } from '../access/actor.ts';
import { view } from '../access/change.ts';
import type { Waiting } from '../bans/entries.ts';
import type { App } from '../db/app.ts';
import type { Db, Org, Server } from '../db/tables.ts';
import { serversOf } from '../servers/queries.ts';
import { changesWaiting } from './waiting.ts';

export type ServerStatus = Server & Waiting;

export interface OrgStatus {
  org: Org;
  servers: ServerStatus[];
  totals: Record<'activeBans' | 'pendingAppeals' | 'groups' | 'members' | 'linked', number>;
  /** Messages that Discord has not taken, and why. */
  undelivered: { count: number; error: string | null };
}

export async function serverStatuses(app: App, actor: Actor): Promise<ServerStatus[]> {
  const { db, org } = await view(app, actor, 'viewer');
  return withWaiting(app, await serversOf(db, org.id));
}

export async function orgStatus(app: App, actor: Actor): Promise<OrgStatus> {
  const { db, org } = await view(app, actor, 'viewer');
  const totals = await db
    .selectNoFrom([
      sql<number>`(select count(*)::int from org_bans where org_id = ${org.id} and status = 'active')`.as(
        'activeBans',
      ),
      sql<number>`(select count(*)::int from appeals where org_id = ${org.id} and status = 'pending')`.as(
        'pendingAppeals',
      ),
      sql<number>`(select count(*)::int from groups where org_id = ${org.id})`.as('groups'),
      sql<number>`(select count(distinct player_id)::int from memberships join groups on groups.id = group_id
        where org_id = ${org.id} and state = 'seated')`.as('members'),
      sql<number>`(select count(distinct players.id)::int from accounts join players on players.id = coalesce(claimant_id, player_id)
        where players.org_id = ${org.id} and discord_id is not null)`.as('linked'),
    ])
    .executeTakeFirstOrThrow();
  const undelivered = await undeliveredOf(db, org.id);
  return { org, servers: await withWaiting(app, await serversOf(db, org.id)), totals, undelivered };
}

export function undeliveredOf(db: Db, orgId: string): Promise<OrgStatus['undelivered']> {
  return db
    .selectFrom('outbox')
    .select([sql<number>`count(*)::int`.as('count'), sql<string | null>`min(last_error)`.as('error')])
    .where('orgId', '=', orgId)
    .executeTakeFirstOrThrow();
}

export async function withWaiting(app: App, servers: Server[]): Promise<ServerStatus[]> {
  const statuses: ServerStatus[] = [];
  for (const server of servers) statuses.push({ ...server, ...(await changesWaiting(app, server)) });
  return statuses;
}
