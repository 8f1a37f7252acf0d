import { sql } from 'kysely';
import { type Actor, isInstanceAdmin } from '../../access/actor.ts';
import { change, type View, view, viewBeforeChange } from '../../access/change.ts';
import { actorName, postLog } from '../../access/outbox/post.ts';
import type { App } from '../../db/app.ts';
import { digestsOf, whyUntrusted } from '../../formats/read/faults.ts';
import { checkRemoteUrl, remoteHost } from '../../platform/download.ts';
import { conflict, requireConfirmation } from '../../platform/errors.ts';
import { bold } from '../../platform/markdown.ts';
import { plural, requireName } from '../../platform/text.ts';
import { requireScope } from '../../servers/scopes.ts';
import { downloadFeed } from './download.ts';
import { describeEnforced, type Enforced, enforceFeeds } from './enforce.ts';
import { type Feed, feedsOf, findFeed } from './queries.ts';
import { fetched, storeEntries } from './refresh.ts';

const MOST_FEEDS = 10;

/** A feed as it may be shown: the path of its address is often a secret. */
export interface FeedSummary
  extends Pick<Feed, 'id' | 'name' | 'mode' | 'scope' | 'fetchedAt' | 'lastError' | 'createdAt'> {
  host: string;
  /** How many ids it lists now. */
  listed: number;
  /** How many active bans it has here. */
  bans: number;
  /** How many of its lines are mistyped, and so ban nobody. */
  skipped: number;
}

export interface FeedInput {
  name: string;
  url: string;
  /** The default is `alert`. */
  mode?: Feed['mode'] | undefined;
  scope?: string | null | undefined;
  /** Needed for `enforce`. */
  confirmed?: boolean | undefined;
}

/** Reads the list first, so that a wrong address is refused at once. */
export async function addFeed(app: App, actor: Actor, input: FeedInput): Promise<FeedSummary> {
  const seen = await viewBeforeChange(app, actor, 'manager');
  const { mode = 'alert' } = input;
  const name = requireName(input.name);
  const source = { url: checkRemoteUrl(input.url), privateHostAllowed: isInstanceAdmin(actor) };
  const scope = await requireScope(seen, input.scope);
  await requireRoom(seen, name);
  const { entries: listed, faults } = await downloadFeed(app, { ...source, orgId: actor.orgId });
  const entries = [...listed.values()];
  const knownFaults = digestsOf(faults);
  if (mode === 'enforce') {
    const current = entries.filter(({ expiresAt }) => !expiresAt || expiresAt > seen.now).length;
    requireConfirmation(
      input.confirmed,
      `This bans the ${plural(current, 'id')} that ${remoteHost(source.url)} lists ${scope ? `in ${scope}` : 'everywhere'}, and any that it adds later. Your staff and exempt players are spared.`,
    );
  }

  return change(app, actor, 'manager', async (tx) => {
    const { db, org, now } = tx;
    await requireRoom(tx, name);
    const feed = await db
      .insertInto('feeds')
      .values({
        orgId: org.id,
        name,
        ...source,
        mode,
        scope,
        givenBy: actor.id,
        ...fetched(now),
        knownFaults,
        lastError: whyUntrusted(faults, knownFaults, 0),
        createdAt: now,
      })
      .returningAll()
      .executeTakeFirstOrThrow();
    await storeEntries(tx, feed, entries);
    const enforced = mode === 'enforce' ? await enforceFeeds(tx) : undefined;
    const summary = await summarise(tx, feed);
    await tx.audit({
      action: 'feed_added',
      resourceType: 'feed',
      resourceId: feed.id,
      subjects: enforced?.subjects,
      details: { feed: name, host: summary.host, mode, scope, ...enforced?.counts },
    });
    const effect = enforced ? describeEnforced(enforced.counts) || 'no bans yet' : 'for alerts only';
    await postLog(tx, { text: `📡 ${actorName(actor)} added the feed ${bold(name)}: ${effect}.` });
    return summary;
  });
}

async function requireRoom({ db, org }: View, name: string): Promise<void> {
  const feeds = await feedsOf(db, org.id);
  if (feeds.some((feed) => feed.name.toLowerCase() === name.toLowerCase())) {
    throw conflict(
      `There is a feed called "${name}" already. Choose another name, or remove that one first.`,
    );
  }
  if (feeds.length >= MOST_FEEDS)
    throw conflict(`A community follows up to ${MOST_FEEDS} feeds. Remove one first.`);
}

/** Its bans end, but for those that another enforcing feed lists, which pass to that one. */
export function removeFeed(
  app: App,
  actor: Actor,
  input: { feed: string; confirmed?: boolean | undefined },
): Promise<{ name: string } & Enforced> {
  return change(app, actor, 'manager', async (tx) => {
    const { id, name, bans, host } = await summarise(tx, await findFeed(tx, input.feed));
    if (bans > 0) {
      requireConfirmation(
        input.confirmed,
        `This ends the ${plural(bans, 'ban')} from ${name}, but for those that another feed lists.`,
      );
    }
    await tx.db.deleteFrom('feeds').where('id', '=', id).execute();
    const { counts, subjects } = await enforceFeeds(tx, { liftReason: 'The feed was removed' });
    await tx.audit({
      action: 'feed_removed',
      resourceType: 'feed',
      resourceId: id,
      subjects,
      details: { feed: name, host, ...counts },
    });
    const done = describeEnforced(counts);
    await postLog(tx, {
      text: `📡 ${actorName(actor)} removed the feed ${bold(name)}${done && `: ${done}`}.`,
    });
    return { name, ...counts };
  });
}

export async function listFeeds(app: App, actor: Actor): Promise<FeedSummary[]> {
  const seen = await view(app, actor, 'viewer');
  return Promise.all((await feedsOf(seen.db, seen.org.id)).map((feed) => summarise(seen, feed)));
}

export async function feedNames(app: App, actor: Actor): Promise<string[]> {
  const { db, org } = await view(app, actor, 'viewer');
  return (await feedsOf(db, org.id)).map(({ name }) => name);
}

async function summarise({ db, org, now }: View, feed: Feed): Promise<FeedSummary> {
  const { id, name, mode, scope, fetchedAt, lastError, createdAt } = feed;
  const counts = await db
    .selectNoFrom([
      sql<number>`(select count(*)::int from feed_entries where feed_id = ${id} and (expires_at is null or expires_at > ${now}))`.as(
        'listed',
      ),
      sql<number>`(select count(*)::int from org_bans where org_id = ${org.id} and feed_id = ${id} and status = 'active')`.as(
        'bans',
      ),
    ])
    .executeTakeFirstOrThrow();
  return {
    id,
    name,
    host: remoteHost(feed.url),
    mode,
    scope,
    fetchedAt,
    lastError,
    createdAt,
    skipped: feed.knownFaults.length,
    ...counts,
  };
}
