import { sql } from 'kysely';
import type { Actor } from '../access/actor.ts';
import { type View, view } from '../access/change.ts';
import { feedsOf } from '../bans/feeds/queries.ts';
import type { App } from '../db/app.ts';
import { DAY, later } from '../platform/clock.ts';
import { type OnlineSample, playersOnlineByHour } from '../servers/online-samples.ts';
import { serversOf } from '../servers/queries.ts';
import { groupsOf } from '../whitelist/groups/queries.ts';
import { type OrgStatus, type ServerStatus, undeliveredOf, withWaiting } from './status.ts';

const WEEKS = 12;
const WEEK = 7 * DAY;

export interface Overview {
  servers: ServerStatus[];
  pendingAppeals: number;
  undelivered: OrgStatus['undelivered'];
  /** The names of the feeds, and of the groups with a remote list, whose last fetch failed. */
  failingFeeds: string[];
  failingLists: string[];
  /** Oldest first. The last week ends now. Bans from imports and feeds would dwarf the rest, and are left out. */
  bansByWeek: { from: Date; bans: number }[];
  online: OnlineSample[];
}

/** It is asked for every few seconds, so unlike `orgStatus` it counts nothing that grows with the community. */
export async function getOverview(app: App, actor: Actor): Promise<Overview> {
  const seen = await view(app, actor, 'viewer');
  const { db, org } = seen;
  const { pendingAppeals } = await db
    .selectFrom('appeals')
    .select(sql<number>`count(*)::int`.as('pendingAppeals'))
    .where('orgId', '=', org.id)
    .where('status', '=', sql.lit('pending'))
    .executeTakeFirstOrThrow();
  return {
    servers: await withWaiting(app, await serversOf(db, org.id)),
    pendingAppeals,
    undelivered: await undeliveredOf(db, org.id),
    failingFeeds: (await feedsOf(db, org.id)).filter(({ lastError }) => lastError).map(({ name }) => name),
    failingLists: (await groupsOf(db, org.id))
      .filter(({ importError }) => importError)
      .map(({ name }) => name),
    bansByWeek: await bansByWeek(seen),
    online: await playersOnlineByHour(seen),
  };
}

async function bansByWeek({ db, org, now }: View): Promise<Overview['bansByWeek']> {
  const starts = Array.from({ length: WEEKS }, (_, index) =>
    later(now, (index - WEEKS) * WEEK).toISOString(),
  );
  const { rows } = await sql<Overview['bansByWeek'][number]>`
    select start as "from", (
      select count(*)::int from org_bans where org_id = ${org.id} and import_id is null and feed_id is null
        and banned_at > start and banned_at <= start + interval '168 hours'
    ) as bans
    from unnest(${starts}::text[]::timestamptz[]) as start order by start
  `.execute(db);
  return rows;
}
