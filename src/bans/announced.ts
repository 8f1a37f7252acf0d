import type { GameId } from '../../adapters/adapter.ts';
import type { Change } from '../access/change.ts';
import { oneOf } from '../db/sql.ts';
import type { Server } from '../db/tables.ts';
import { storable } from '../platform/text.ts';

// A game may announce a ban that it keeps in a list of its own, and never say for how long.

export async function noteAnnouncedBan(
  { db, org, now }: Change,
  server: Server,
  ban: { id: GameId; name: string; by: string },
): Promise<void> {
  await db
    .insertInto('banEntries')
    .values({
      serverId: server.id,
      action: 'announced',
      syncStatus: 'synced',
      syncedAt: now,
      revision: org.revision,
      identifierType: ban.id.type,
      identifierValue: ban.id.value,
      playerName: storable(ban.name),
      reason: `Banned by ${storable(ban.by)}`,
    })
    .onConflict((row) => row.doNothing())
    .execute();
}

/** The only sign that one has ended is its player being let in. */
export async function dropAnnouncedBans(
  { db }: Change,
  server: Server,
  ids: readonly GameId[],
): Promise<void> {
  await db
    .deleteFrom('banEntries')
    .where((eb) => eb.and({ serverId: server.id, action: 'announced' }))
    .where('orgBanId', 'is', null)
    .where(
      oneOf(
        'identifierValue',
        ids.map(({ value }) => value),
      ),
    )
    .execute();
}
