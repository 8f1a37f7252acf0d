import { sql } from 'kysely';
import type { App } from '../db/app.ts';
import type { Backlog } from './lag.ts';
import { type ServerStatus, withWaiting } from './status.ts';

export interface Readings {
  servers: (ServerStatus & { org: string; backlog: Backlog | undefined })[];
  outbox: { count: number; oldest: Date | null };
}

export async function takeReadings(app: App): Promise<Readings> {
  const { db } = app;
  const servers = await withWaiting(app, await db.selectFrom('servers').selectAll().execute());
  const orgs = await db.selectFrom('orgs').select(['id', 'name']).execute();
  const backlogs = await db
    .selectFrom('banEntries')
    .select(({ fn }) => ['serverId', fn.min('revision').as('oldest'), fn.max('revision').as('newest')])
    .where('syncStatus', '<>', sql.lit('synced'))
    .groupBy('serverId')
    .execute();
  const outbox = await db
    .selectFrom('outbox')
    .select([sql<number>`count(*)::int`.as('count'), sql<Date | null>`min(created_at)`.as('oldest')])
    .executeTakeFirstOrThrow();
  return {
    servers: servers.map((server) => ({
      ...server,
      org: orgs.find(({ id }) => id === server.orgId)?.name ?? '',
      backlog: backlogs.find(({ serverId }) => serverId === server.id),
    })),
    outbox,
  };
}
