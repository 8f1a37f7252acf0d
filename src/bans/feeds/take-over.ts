import { sql } from 'kysely';
import { system } from '../../access/actor.ts';
import { change, view } from '../../access/change.ts';
import { postLog } from '../../access/outbox/post.ts';
import type { App } from '../../db/app.ts';
import { describeEnforced, enforceFeeds, isSettled, planEnforcement } from './enforce.ts';

/** How far each org's audit has been read. After a start nothing has, so every id is looked at once. */
const readUpTo = new WeakMap<App, Map<string, number>>();

/** Puts a feed's ban in the place of an own ban that has ended, without waiting for the feed's next refresh. */
export async function takeOverEndedBans(app: App): Promise<void> {
  const marks = readUpTo.get(app) ?? new Map<string, number>();
  readUpTo.set(app, marks);
  const { rows } = await sql<{ orgId: string; latest: number }>`
    select id as org_id, (select coalesce(max(id), 0) from audit where org_id = orgs.id) as latest
    from orgs where active and id in (select org_id from feeds where mode = 'enforce')
  `.execute(app.db);
  for (const { orgId, latest } of rows) {
    const mark = marks.get(orgId);
    if (mark === latest) continue;
    const values = mark === undefined ? undefined : await freedSince(app, orgId, mark);
    if (values?.length !== 0) await takeOver(app, orgId, values);
    marks.set(orgId, latest);
  }
}

/** The ids whose bans have ended. Undefined when it could be any. */
async function freedSince({ db }: App, orgId: string, mark: number): Promise<string[] | undefined> {
  const rows = await db
    .selectFrom('audit')
    .select(['action', 'subjects'])
    .where('orgId', '=', orgId)
    .where('id', '>', mark)
    .where('action', 'in', ['ban_deleted', 'ban_expired', 'import_undone'])
    .execute();
  if (rows.some(({ action }) => action === 'import_undone')) return undefined;
  return [...new Set(rows.flatMap(({ subjects }) => subjects))];
}

async function takeOver(app: App, orgId: string, values: string[] | undefined): Promise<void> {
  const actor = system(orgId);
  if (isSettled(await planEnforcement(await view(app, actor, 'manager'), values))) return;
  await change(app, actor, 'manager', async (tx) => {
    const { counts, subjects } = await enforceFeeds(tx, { values });
    const done = describeEnforced(counts);
    if (!done) return;
    await tx.audit({
      action: 'feeds_enforced',
      resourceType: 'org',
      resourceId: orgId,
      subjects,
      details: { ...counts },
    });
    await postLog(tx, {
      text: `📡 To match the feeds that you enforce: ${done}. \`/feed exempt\` lets a listed player in.`,
    });
  });
}
