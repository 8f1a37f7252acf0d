import { type RawBuilder, sql } from 'kysely';
import type { BanEnds } from '../../../adapters/adapter.ts';
import { system } from '../../access/actor.ts';
import { type Change, change } from '../../access/change.ts';
import type { Button } from '../../access/outbox/message.ts';
import { postLog } from '../../access/outbox/post.ts';
import { PENDING } from '../../bans/entries.ts';
import { entryIdentifier, serverOnlyChanged } from '../../bans/server-only.ts';
import { insertMany, json } from '../../db/sql.ts';
import type { BanEntry, Server } from '../../db/tables.ts';
import { isListable } from '../../identifiers/enforced.ts';
import { idKey } from '../../identifiers/key.ts';
import { formatIdentifier, type Identifier, isGameId } from '../../identifiers/parse.ts';
import { hideAddress, showIdentifier } from '../../identifiers/show.ts';
import { bold, dateTime, lines, plain, quote } from '../../platform/markdown.ts';
import { plural, storable } from '../../platform/text.ts';
import { forgetAdminEntries } from '../../servers/admin-entries.ts';
import type { Round } from '../round.ts';
import type { FoundBan } from './plan.ts';
import { planServerOnlyChanges } from './server-only-plan.ts';

/** More at once than this get one message between them. */
const POSTED_ONE_BY_ONE = 5;

export function banEverywhereButton(id: Identifier): Button {
  return { label: 'Ban everywhere', action: 'ban-everywhere', args: [formatIdentifier(id)], style: 'danger' };
}

/** The server-only bans that belong in the game's list, by `idKey`. */
export async function knownServerOnlyBans({
  app,
  server,
}: Pick<Round, 'app' | 'server'>): Promise<Map<string, BanEntry>> {
  const entries = await app.db
    .selectFrom('banEntries')
    .selectAll()
    .where('serverId', '=', server.id)
    .where('orgBanId', 'is', null)
    .execute();
  return new Map(
    entries.flatMap((entry) => {
      const id = entryIdentifier(entry);
      return id && isListable(server, id) ? [[idKey(id), entry] as const] : [];
    }),
  );
}

/** When the next of the timed copies that staff left on this server runs out. */
export async function nextCopyEnd({ app, server }: Round): Promise<Date | null> {
  const { end } = await app.db
    .selectFrom('banEntries')
    .select(sql<Date | null>`min(expires_at)`.as('end'))
    .where((eb) => eb.and({ serverId: server.id, action: 'ban' }))
    .where('orgBanId', 'is', null)
    .where('untilText', 'is', null)
    .where('expiresAt', '>', app.clock.now())
    .executeTakeFirstOrThrow();
  return end;
}

/**
 * Makes the server-only bans match the rows of the game's list that we did not write. Gives true if any has
 * gone or changed, since a ban of ours may have been relying on it.
 */
export async function recordServerOnlyBans(
  { app, server }: Round,
  found: ReadonlyMap<string, FoundBan>,
  ends: BanEnds,
): Promise<boolean> {
  const now = app.clock.now();
  const entries = await knownServerOnlyBans({ app, server });
  const { fresh, outdated, gone, redated, overwritten, ended } = planServerOnlyChanges(
    entries,
    found,
    now,
    ends,
  );
  if ([fresh, gone, redated, overwritten, ended].every(({ length }) => length === 0)) return false;

  await change(app, system(server.orgId), 'moderator', async (tx) => {
    // An entry that staff have changed since it was read above is left as they made it.
    const unchanged = (some: BanEntry[]): RawBuilder<boolean> =>
      sql`(id, revision) in (select * from unnest(${some.map(({ id }) => id)}::bigint[], ${some.map(({ revision }) => revision)}::bigint[]))`;
    await tx.db
      .deleteFrom('banEntries')
      .where(unchanged([...gone, ...outdated]))
      .execute();
    await tx.db.updateTable('banEntries').set(PENDING).where(unchanged(overwritten)).execute();
    await tx.db
      .updateTable('banEntries')
      .set({ ...PENDING, action: 'unban' })
      .where(unchanged(ended))
      .execute();
    await sql`
      update ban_entries set expires_at = exact.until
      from json_to_recordset(${json(redated)}::text::json) as exact (id bigint, until timestamptz)
      where ban_entries.id = exact.id
    `.execute(tx.db);
    tx.signal('bans', { serverId: server.id });
    if (fresh.length + gone.length === 0) return;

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
    // An admin who bans an id in the game does not want its admin entry back when our ban ends.
    await forgetAdminEntries(tx.db, server, fresh.map(({ id }) => id).filter(isGameId), 'displaced');
    const ids = [...fresh.map(({ id }) => id), ...gone.flatMap((entry) => entryIdentifier(entry) ?? [])];
    await tx.audit({
      action: 'server_bans_read',
      resourceType: 'server',
      resourceId: server.id,
      subjects: ids.length <= POSTED_ONE_BY_ONE ? ids.filter(isGameId).map(({ value }) => value) : [],
      details: { name: server.name, found: fresh.length, gone: gone.length },
    });
    await serverOnlyChanged(tx, ids, server.id);
    await post(tx, server, fresh);
  });
  return gone.length + outdated.length + redated.length > 0;
}

async function post(tx: Change, server: Server, fresh: FoundBan[]): Promise<void> {
  if (fresh.length > POSTED_ONE_BY_ONE) {
    await postLog(tx, {
      text: `🎮 ${bold(server.name)} has ${plural(fresh.length, 'ban')} made in the game. They stay as they are, on that server only: \`/bans server:\` lists them.`,
    });
    return;
  }
  for (const { id, name, until, untilText, reason } of fresh) {
    const shown = showIdentifier(hideAddress(id));
    const length = until === null ? 'permanently' : `until ${until ? dateTime(until) : plain(untilText)}`;
    await postLog(tx, {
      text: lines(
        `🎮 ${name ? `${bold(name)} (${shown})` : shown} was banned in the game on ${bold(server.name)}, ${length}. It holds on that server only.`,
        reason ? quote(reason) : undefined,
      ),
      // A button's id would give an address away to anyone who reads the channel.
      buttons: isGameId(id) ? [banEverywhereButton(id)] : [],
    });
  }
}
