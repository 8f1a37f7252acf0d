import { sql } from 'kysely';
import { system } from '../../access/actor.ts';
import { type Change, change, view } from '../../access/change.ts';
import { postAlert, postLog } from '../../access/outbox/post.ts';
import type { App } from '../../db/app.ts';
import { insertMany, slices } from '../../db/sql.ts';
import type { Db } from '../../db/tables.ts';
import { digestsOf, whyUntrusted } from '../../formats/read/faults.ts';
import { idKey } from '../../identifiers/key.ts';
import { later, MINUTE } from '../../platform/clock.ts';
import { invalid, Refusal } from '../../platform/errors.ts';
import { bold, plain } from '../../platform/markdown.ts';
import { createPace } from '../../platform/pace.ts';
import { analyze } from '../bulk/revise.ts';
import { byLongest } from '../reach.ts';
import { requireChooser } from './chooser.ts';
import { type Download, downloadFeed } from './download.ts';
import { describeEnforced, enforceFeeds, isSettled, planEnforcement } from './enforce.ts';
import { type Entry, entriesOf, type Feed } from './queries.ts';

const REFRESH_EVERY_MS = 15 * MINUTE;

/** A changed entry is in both. */
interface Difference {
  gone: Entry[];
  fresh: Entry[];
  /** Why this copy may only add and lengthen, if so. */
  doubt: string | null;
  knownFaults: string[];
}

export const fetched = (now: Date): Pick<Feed, 'fetchedAt' | 'nextFetchAt' | 'lastError'> => ({
  fetchedAt: now,
  nextFetchAt: later(now, REFRESH_EVERY_MS),
  lastError: null,
});

/** Side by side, so that a slow feed delays no other. */
export async function refreshDueFeeds(app: App): Promise<void> {
  const now = app.clock.now();
  // Moving the time on first keeps two runs from taking the same feed.
  const due = await app.db
    .updateTable('feeds')
    .set({ nextFetchAt: later(now, REFRESH_EVERY_MS) })
    .where('nextFetchAt', '<=', now)
    .where('orgId', 'in', app.db.selectFrom('orgs').select('id').where('active', '=', true))
    .returningAll()
    .execute();
  const results = await Promise.allSettled(due.map((feed) => refresh(app, feed)));
  for (const result of results) if (result.status === 'rejected') throw result.reason;
}

async function refresh(app: App, feed: Feed): Promise<void> {
  let difference: Difference;
  try {
    await requireChooser(app, feed);
    difference = await compare(app, feed, await downloadFeed(app, feed));
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    return noteFailure(app, feed, error.message);
  }
  const actor = system(feed.orgId);
  const { gone, fresh, doubt, knownFaults } = difference;
  const recovers = feed.lastError !== null && doubt === null;
  const unchanged = gone.length + fresh.length === 0 && !recovers;
  // Someone on an unchanged list may have joined or left the staff.
  if (
    unchanged &&
    (feed.mode === 'alert' || isSettled(await planEnforcement(await view(app, actor, 'manager'))))
  ) {
    await stamp(app.db, feed, { fetchedAt: app.clock.now(), knownFaults });
  } else {
    await change(app, actor, 'manager', (tx) => takeUp(tx, feed, difference));
  }
  if (doubt) await noteFailure(app, feed, doubt);
}

async function compare(app: App, feed: Feed, { entries, blank, faults }: Download): Promise<Difference> {
  const stored = await entriesOf(app.db, feed.id);
  const now = app.clock.now();
  const holds = ({ expiresAt }: Entry): boolean => !expiresAt || expiresAt > now;
  if (blank && stored.some(holds)) {
    throw invalid('url', 'The list is suddenly empty.');
  }
  const pace = createPace();
  const fresh = new Map(entries);
  const gone: Entry[] = [];
  /** An id can be on several lines, so one that seems shortened may have lost its longest. */
  const lessened = new Set<Entry>();
  for (const entry of stored) {
    await pace();
    const listed = fresh.get(idKey(entry));
    if (listed?.reason === entry.reason && byLongest(listed, entry) === 0) fresh.delete(idKey(entry));
    else gone.push(entry);
    if (holds(entry) && (!listed || byLongest(listed, entry) > 0)) lessened.add(entry);
  }
  const doubt = whyUntrusted(faults, feed.knownFaults, lessened.size);
  if (!doubt) return { gone, fresh: [...fresh.values()], doubt, knownFaults: digestsOf(faults) };
  for (const entry of lessened) fresh.delete(idKey(entry));
  const changed = gone.filter((entry) => !lessened.has(entry));
  return { gone: changed, fresh: [...fresh.values()], doubt, knownFaults: feed.knownFaults };
}

async function takeUp(
  tx: Change,
  feed: Feed,
  { gone, fresh, doubt, knownFaults }: Difference,
): Promise<void> {
  const recovers = feed.lastError !== null && doubt === null;
  if (!(await stamp(tx.db, feed, { fetchedAt: tx.now, knownFaults, ...(recovers && { lastError: null }) })))
    return;
  for (const slice of slices(gone)) {
    await sql`
      delete from feed_entries where feed_id = ${feed.id} and value = any(${slice.map(({ value }) => value)})
        and type || ':' || value in (select unnest(${slice.map(idKey)}::text[]))
    `.execute(tx.db);
  }
  await storeEntries(tx, feed, fresh);

  const enforced = feed.mode === 'enforce' ? await enforceFeeds(tx) : undefined;
  await tx.audit({
    action: 'feed_refreshed',
    resourceType: 'feed',
    resourceId: feed.id,
    subjects: enforced?.subjects,
    details: { feed: feed.name, ...enforced?.counts },
  });
  const done = enforced && describeEnforced(enforced.counts);
  if (done || recovers) {
    const news = recovers ? 'can be read again' : 'was refreshed';
    await postLog(tx, { text: `📡 The feed ${bold(feed.name)} ${news}${done ? `: ${done}` : ''}.` });
  }
}

export async function storeEntries({ db }: Change, { id: feedId }: Feed, entries: Entry[]): Promise<void> {
  await insertMany(
    db,
    'feedEntries',
    entries.map((entry) => ({ feedId, ...entry })),
  );
  await analyze(db, 'feeds', entries.length);
}

/** Only the first failure in a row is told. */
async function noteFailure(app: App, feed: Feed, lastError: string): Promise<void> {
  if (feed.lastError !== null) {
    await stamp(app.db, feed, { lastError });
    return;
  }
  await change(app, system(feed.orgId), 'manager', async (tx) => {
    if (!(await stamp(tx.db, feed, { lastError }))) return;
    await tx.audit({
      action: 'feed_failed',
      resourceType: 'feed',
      resourceId: feed.id,
      details: { feed: feed.name, error: lastError },
    });
    await postAlert(tx, {
      text: `⚠️ The feed ${bold(feed.name)} could not be read. ${plain(lastError)}\nIts last good list still holds, and it is tried again every 15 minutes. \`/feed remove\` ends it.`,
    });
  });
}

/** False when the feed was removed meanwhile. */
async function stamp(
  db: Db,
  { id }: Feed,
  values: Partial<Pick<Feed, 'fetchedAt' | 'lastError' | 'knownFaults'>>,
): Promise<boolean> {
  return (
    (await db.updateTable('feeds').set(values).where('id', '=', id).returning('id').execute()).length > 0
  );
}
