import { sql } from 'kysely';
import type { Change, View } from '../../access/change.ts';
import { oneOf, SLICE, slices } from '../../db/sql.ts';
import type { Ban } from '../../db/tables.ts';
import { idKey } from '../../identifiers/key.ts';
import type { Identifier } from '../../identifiers/parse.ts';
import { createPace } from '../../platform/pace.ts';
import { listOf, plural } from '../../platform/text.ts';
import { analyze, type Revision, reviseManyBans } from '../bulk/revise.ts';
import { staffIds } from '../bulk/staff-ids.ts';
import { liftManyBans } from '../end.ts';
import { publishManyBans } from '../entries.ts';
import { insertBans, type NewBan } from '../insert.ts';
import { identifierOf, lastBanNumber } from '../queries.ts';
import { byLongest } from '../reach.ts';
import { entriesOf, exemptionsOf, feedsOf, withAccounts } from './queries.ts';

const COLUMNS = [
  'id',
  'number',
  'identifierType',
  'identifierValue',
  'scope',
  'reason',
  'expiresAt',
  'feedId',
] as const;
type ActiveBan = Pick<Ban, (typeof COLUMNS)[number]>;

/** What would make the feeds' bans match what the enforcing feeds list. */
export interface Enforcement {
  add: NewBan[];
  revise: Revision[];
  lift: ActiveBan[];
}

export interface Enforced {
  banned: number;
  changed: number;
  lifted: number;
}

/** An id can have one active ban in a scope. */
const placeOf = (id: Identifier, scope: string | null): string => `${idKey(id)} ${scope ?? ''}`;

/** With `values`, looks at only those ids. */
export async function planEnforcement(seen: View, values?: readonly string[]): Promise<Enforcement> {
  const wanted = await wantedBans(seen, values);
  const revise: Revision[] = [];
  const lift: ActiveBan[] = [];
  for await (const slice of activeBans(seen, values)) {
    for (const ban of slice) {
      const place = placeOf(identifierOf(ban), ban.scope);
      const want = wanted.get(place);
      // The org's own ban holds the place, and the feed's follows when that ends.
      wanted.delete(place);
      if (!ban.feedId) continue;
      if (!want) {
        if (!ban.expiresAt || ban.expiresAt > seen.now) lift.push(ban);
      } else if (want.feedId !== ban.feedId || want.reason !== ban.reason || byLongest(want, ban) !== 0) {
        const { reason, expiresAt, feedId, feedName } = want;
        revise.push({ id: ban.id, number: ban.number, reason, expiresAt, feedId, feedName });
      }
    }
  }
  return { add: [...wanted.values()], revise, lift };
}

export const isSettled = ({ add, revise, lift }: Enforcement): boolean =>
  add.length + revise.length + lift.length === 0;

/** Tells nobody: the caller writes the one audit row and log message. */
export async function enforceFeeds(
  tx: Change,
  {
    liftReason = 'No feed asks for it any more',
    values,
  }: { liftReason?: string; values?: readonly string[] } = {},
): Promise<{ counts: Enforced; subjects: string[] }> {
  const { add, revise, lift } = await planEnforcement(tx, values);
  await liftManyBans(tx, lift, liftReason);
  await reviseManyBans(tx, revise);
  if (add.length > 0) await publishManyBans(tx, (await insertBans(tx, add)).firstNumber);
  await analyze(tx.db, 'bans', add.length);
  return {
    counts: { banned: add.length, changed: revise.length, lifted: lift.length },
    subjects: [...add, ...lift].slice(0, 1_000).map(({ identifierValue }) => identifierValue),
  };
}

/** Empty when nothing was done. */
export function describeEnforced({ banned, changed, lifted }: Enforced): string {
  const done = Object.entries({ added: banned, changed, lifted }).filter(([, count]) => count > 0);
  return listOf(done.map(([verb, count]) => `${plural(count, 'ban')} ${verb}`));
}

/** For each id and scope, the longest that any enforcing feed asks for; of equals, the oldest feed's. */
async function wantedBans(seen: View, values: readonly string[] | undefined): Promise<Map<string, NewBan>> {
  const { db, org, now } = seen;
  const pace = createPace();
  const exempt = await withAccounts(seen, await exemptionsOf(db, org.id));
  const spared = new Set([...exempt.map(idKey), ...(await staffIds(seen, 'viewer'))]);
  const feeds = (await feedsOf(db, org.id)).filter(({ mode }) => mode === 'enforce');
  const wanted = new Map<string, NewBan>();
  for (const { id: feedId, name: feedName, scope } of feeds.sort(
    (a, b) => a.createdAt.getTime() - b.createdAt.getTime(),
  )) {
    for (const entry of await entriesOf(db, feedId, values)) {
      await pace();
      const { type, value, reason, expiresAt } = entry;
      const place = placeOf(entry, scope);
      const other = wanted.get(place);
      if (
        spared.has(idKey(entry)) ||
        (expiresAt && expiresAt <= now) ||
        (other && byLongest(other, entry) <= 0)
      )
        continue;
      wanted.set(place, {
        identifierType: type,
        identifierValue: value,
        reason,
        expiresAt,
        scope,
        feedId,
        feedName,
        createdById: null,
      });
    }
  }
  return wanted;
}

async function* activeBans(
  { db, org }: View,
  values: readonly string[] | undefined,
): AsyncIterable<ActiveBan[]> {
  const query = db
    .selectFrom('orgBans')
    .select(COLUMNS)
    .where((eb) => eb.and({ orgId: org.id, status: 'active' }));
  for (const slice of slices(values ?? []))
    yield await query.where(oneOf('identifierValue', slice)).execute();
  const last = values ? 0 : await lastBanNumber(db, org.id);
  for (let after = 0; after < last; after += SLICE) {
    yield await query.where(sql<boolean>`number > ${after} and number <= ${after + SLICE}`).execute();
  }
}
