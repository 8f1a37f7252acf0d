import type { App } from '../../db/app.ts';
import { keepLongest } from '../../formats/read/collector.ts';
import { readFile } from '../../formats/read/read-file.ts';
import type { Fault } from '../../formats/read/result.ts';
import { idKey } from '../../identifiers/key.ts';
import { isGameId } from '../../identifiers/parse.ts';
import { fetchRemote } from '../../platform/download.ts';
import { invalid } from '../../platform/errors.ts';
import { createPace } from '../../platform/pace.ts';
import { withBetterReadings } from '../../players/bare-ids.ts';
import { storedReason } from '../bulk/new-ban.ts';
import { identifierOf } from '../queries.ts';
import type { Entry, Feed } from './queries.ts';

/** What a Gatehouse publishes when it has no bans, so that a follower can tell that from a list that broke. */
export const NOBODY_BANNED = '// This Gatehouse feed is complete, and lists nobody.\n';

const MOST_BYTES = 32 * 2 ** 20;

export interface Download {
  /** By `idKey`. */
  entries: Map<string, Entry>;
  /** It has no rows, and does not say that this is on purpose. */
  blank: boolean;
  faults: Fault[];
}

/** Any failure is a Refusal that quotes neither the address's path nor what it served. */
export async function downloadFeed(
  app: App,
  feed: Pick<Feed, 'orgId' | 'url' | 'privateHostAllowed'>,
): Promise<Download> {
  const allowPrivate = app.settings.allowPrivateHosts || feed.privateHostAllowed;
  const bytes = await fetchRemote(feed.url, { allowPrivate, maxBytes: MOST_BYTES });
  const { format, refusal, bans, faults = [] } = await readFile(bytes, { timezone: 'UTC' }, app.clock.now());
  if (format === 'html') throw invalid('url', 'The address gives a web page, not a ban list.');
  if (format === 'empty')
    return { entries: new Map(), blank: Buffer.from(bytes).toString() !== NOBODY_BANNED, faults };
  // A bare list of ids may just as well be someone's whitelist.
  if (refusal || format === 'id-list' || bans.length === 0 || faults.length > bans.length) {
    throw invalid('url', 'The address does not give a ban list that Gatehouse can read, such as a Bans.cfg.');
  }

  const pace = createPace();
  const entries = new Map<string, Entry>();
  for (const ban of bans) {
    await pace();
    const id = identifierOf(ban);
    if (!isGameId(id) || ban.shadow || (ban.status ?? 'active') !== 'active') continue;
    keepLongest(entries, idKey(id), { reason: storedReason(ban.reason), expiresAt: ban.expiresAt, ...id });
  }
  return {
    entries: await withBetterReadings(app.db, feed.orgId, entries, keepLongest),
    blank: false,
    faults,
  };
}
