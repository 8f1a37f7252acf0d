import { system } from '../access/actor.ts';
import { type Change, change } from '../access/change.ts';
import { entryIdentifier, serverOnlyChanged } from '../bans/server-only.ts';
import { DAY, later } from '../core/clock.ts';
import { bold, dateTime, lines, plain, quote } from '../core/markdown.ts';
import { plural, storable } from '../core/text.ts';
import { insertMany, oneOf } from '../db/sql.ts';
import type { BanEntry, Server } from '../db/tables.ts';
import { idKey } from '../identifiers/key.ts';
import { formatIdentifier, type Identifier, isGameId } from '../identifiers/parse.ts';
import { showIdentifier } from '../identifiers/show.ts';
import type { Button } from '../notices/message.ts';
import { postLog } from '../notices/post.ts';
import type { Pass } from './pass.ts';
import type { FoundBan } from './plan.ts';

/** More at once than this get one message between them. */
const POSTED_ONE_BY_ONE = 5;

export function banEverywhereButton(id: Identifier): Button {
  return { label: 'Ban everywhere', action: 'ban-everywhere', args: [formatIdentifier(id)], style: 'danger' };
}

/** The server-only bans on game ids, by `idKey`. */
export async function foreignBans({
  app,
  server,
}: Pick<Pass, 'app' | 'server'>): Promise<Map<string, BanEntry>> {
  const entries = await app.db
    .selectFrom('banEntries')
    .selectAll()
    .where('serverId', '=', server.id)
    .where('orgBanId', 'is', null)
    .execute();
  return new Map(
    entries.flatMap((entry) => {
      const id = entryIdentifier(entry);
      return id && isGameId(id) ? [[idKey(id), entry] as const] : [];
    }),
  );
}

/**
 * Makes the server-only bans match the rows of the game's list that we did not write. Gives true if any has
 * gone, since a ban of ours may have been relying on it.
 */
export async function adoptForeignBans(
  { app, server }: Pass,
  found: ReadonlyMap<string, FoundBan>,
): Promise<boolean> {
  const now = app.clock.now();
  const known = await foreignBans({ app, server });
  const settled = (entry: BanEntry): boolean => entry.action === 'ban' && entry.syncStatus === 'synced';

  const fresh: FoundBan[] = [];
  const outdated: BanEntry[] = [];
  for (const [key, row] of found) {
    const entry = known.get(key);
    if (row.banNumber !== undefined || (entry && (!settled(entry) || isSameBan(entry, row)))) continue;
    fresh.push(row);
    if (entry) outdated.push(entry);
  }
  // One that is hidden under a ban of ours is kept until it has run out in every time zone.
  const lapsed = (entry: BanEntry): boolean => entry.expiresAt !== null && later(entry.expiresAt, DAY) < now;
  const gone = [...known].flatMap(([key, entry]) => {
    const row = found.get(key);
    return settled(entry) && (!row || (row.banNumber !== undefined && lapsed(entry))) ? [entry] : [];
  });
  if (fresh.length + gone.length === 0) return false;

  await change(app, system(server.orgId), 'moderator', async (tx) => {
    const dropped = [...gone, ...outdated].map(({ id }) => id);
    await tx.db
      .deleteFrom('banEntries')
      .where(oneOf('id', dropped))
      .where('syncStatus', '=', 'synced')
      .execute();
    const rows = fresh.map((row) => ({
      serverId: server.id,
      action: 'ban' as const,
      syncStatus: 'synced' as const,
      syncedAt: now,
      revision: tx.org.revision,
      identifierType: row.id.type,
      identifierValue: row.id.value,
      playerName: row.name ? storable(row.name) : null,
      reason: row.reason,
      expiresAt: row.until ?? null,
      untilText: row.untilText,
    }));
    await insertMany(tx.db, 'banEntries', rows, { skipConflicts: true });
    const ids = [...fresh.map(({ id }) => id), ...gone.flatMap((entry) => entryIdentifier(entry) ?? [])];
    await tx.audit({
      action: 'server_bans_read',
      resourceType: 'server',
      resourceId: server.id,
      subjects: ids.length <= POSTED_ONE_BY_ONE ? ids.map(({ value }) => value) : [],
      details: { name: server.name, found: fresh.length, gone: gone.length },
    });
    await serverOnlyChanged(tx, ids, server.id);
    await post(tx, server, fresh);
  });
  return gone.length + outdated.length > 0;
}

/** One that we put back is the same to the minute, not to the second, and one that we were left has no date text. */
function isSameBan(entry: BanEntry, row: FoundBan): boolean {
  if (entry.untilText === row.untilText) return (entry.reason ?? '') === row.reason;
  if (!entry.expiresAt || !row.until) return !entry.expiresAt && !row.until;
  const apartMs = Math.abs(entry.expiresAt.getTime() - row.until.getTime());
  return entry.untilText === null
    ? apartMs <= row.slackMs
    : (entry.reason ?? '') === row.reason && sameMinutes(entry.untilText, row.untilText);
}

function sameMinutes(a: string, b: string): boolean {
  return Math.abs(Date.parse(a) - Date.parse(b)) <= 120_000;
}

async function post(tx: Change, server: Server, fresh: FoundBan[]): Promise<void> {
  if (fresh.length > POSTED_ONE_BY_ONE) {
    await postLog(tx, {
      text: `🎮 ${bold(server.name)} has ${plural(fresh.length, 'ban')} made in the game. They stay as they are, on that server only: \`/bans server:\` lists them.`,
    });
    return;
  }
  for (const { id, name, until, untilText, reason } of fresh) {
    const length = until === null ? 'permanently' : `until ${until ? dateTime(until) : plain(untilText)}`;
    await postLog(tx, {
      text: lines(
        `🎮 ${name ? `${bold(name)} (${showIdentifier(id)})` : showIdentifier(id)} was banned in the game on ${bold(server.name)}, ${length}. It holds on that server only.`,
        reason ? quote(reason) : undefined,
      ),
      buttons: [banEverywhereButton(id)],
    });
  }
}
