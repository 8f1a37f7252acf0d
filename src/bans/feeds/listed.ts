import { sql } from 'kysely';
import type { GameId, OnlinePlayer } from '../../../adapters/adapter.ts';
import type { Change } from '../../access/change.ts';
import { postLog } from '../../access/outbox/post.ts';
import { oneOf } from '../../db/sql.ts';
import type { Server } from '../../db/tables.ts';
import { idKey } from '../../identifiers/key.ts';
import { formatIdentifier } from '../../identifiers/parse.ts';
import { showIdentifier } from '../../identifiers/show.ts';
import { DAY, later } from '../../platform/clock.ts';
import { bold, lines, plain } from '../../platform/markdown.ts';
import { inScope } from '../../servers/scopes.ts';

/** Someone who rejoins again and again is reported no more often than this. */
const REPORT_EVERY_MS = DAY;
const REPORTED = 'feed_player_joined';
const MOST_FEEDS_SHOWN = 5;

interface Listing extends GameId {
  feedId: string;
  name: string;
  reason: string;
}

/** Tells the log channel which of the players who have just joined are on an `alert` feed. */
export async function alertOnListed(
  tx: Change,
  server: Server,
  players: readonly OnlinePlayer[],
): Promise<void> {
  const listings = await listingsOn(
    tx,
    server,
    players.flatMap(({ ids }) => ids),
  );
  for (const player of players) {
    const own = new Set(player.ids.map(idKey));
    const found = listings.filter((listing) => own.has(idKey(listing)));
    const [first] = found;
    if (!first || (await isExempt(tx, player.ids)) || (await wasReported(tx, first))) continue;
    const feeds = [...new Map(found.map((listing) => [listing.feedId, listing])).values()];
    await tx.audit({
      action: REPORTED,
      resourceType: 'feed',
      resourceId: first.feedId,
      subjects: player.ids.map(({ value }) => value),
      details: { feed: first.name, server: server.name, player: formatIdentifier(first) },
    });
    await postLog(tx, {
      text: lines(
        `👁️ ${bold(player.name)} (${showIdentifier(first)}) joined ${bold(server.name)}, and is listed by:`,
        feeds.slice(0, MOST_FEEDS_SHOWN).map(({ name, reason }) => `- ${bold(name)}: ${plain(reason, 120)}`),
      ),
      buttons: [
        {
          label: 'Ban everywhere',
          action: 'ban-everywhere',
          args: [formatIdentifier(first)],
          style: 'danger',
        },
      ],
    });
  }
}

const valueAmong = (ids: readonly GameId[]): ReturnType<typeof oneOf> =>
  oneOf(
    'value',
    ids.map(({ value }) => value),
  );

async function listingsOn({ db, org, now }: Change, server: Server, ids: GameId[]): Promise<Listing[]> {
  const rows = await db
    .selectFrom('feedEntries')
    .innerJoin('feeds', 'feeds.id', 'feedId')
    .select(['feedId', 'name', 'scope', 'type', 'value', 'reason'])
    .where((eb) => eb.and({ orgId: org.id, mode: 'alert' }))
    .where(valueAmong(ids))
    .where((eb) => eb('expiresAt', 'is', null).or('expiresAt', '>', now))
    .orderBy('name')
    .execute();
  return rows.filter(({ scope }) => inScope(server, scope));
}

async function isExempt({ db, org }: Change, ids: GameId[]): Promise<boolean> {
  const rows = await db
    .selectFrom('feedExemptions')
    .select(['type', 'value'])
    .where('orgId', '=', org.id)
    .where(valueAmong(ids))
    .execute();
  return rows.some((row) => ids.some((id) => idKey(id) === idKey(row)));
}

/** The audit remembers it, so that a restart does not report everyone again. */
async function wasReported({ db, org, now }: Change, { feedId, value }: Listing): Promise<boolean> {
  const row = await db
    .selectFrom('audit')
    .select('id')
    .where((eb) => eb.and({ orgId: org.id, resourceId: feedId, action: REPORTED }))
    .where('createdAt', '>', later(now, -REPORT_EVERY_MS))
    .where(sql<boolean>`${value} = any(subjects)`)
    .executeTakeFirst();
  return row !== undefined;
}
