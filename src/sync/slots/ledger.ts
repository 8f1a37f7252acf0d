import { sql } from 'kysely';
import type { GameId, SlotEntry, SlotKind } from '../../../adapters/adapter.ts';
import { insertMany } from '../../db/sql.ts';
import type { Db, Server } from '../../db/tables.ts';
import { idKey } from '../../identifiers/key.ts';

// The game's lists have no room for a mark, so we note each entry that we make, before we make it.

export async function readLedger(db: Db, server: Server, kind: SlotKind): Promise<SlotEntry[]> {
  const rows = await db
    .selectFrom('slotEntries')
    .selectAll()
    .where((eb) => eb.and({ serverId: server.id, kind }))
    .execute();
  return rows.map(({ type, value, level }) => ({ id: { type, value }, level: level ?? undefined }));
}

export function noteEntries(
  db: Db,
  server: Server,
  kind: SlotKind,
  ids: GameId[],
  level: number | undefined,
): Promise<void> {
  const rows = ids.map(({ type, value }) => ({
    serverId: server.id,
    kind,
    type,
    value,
    level: level ?? null,
  }));
  return insertMany(db, 'slotEntries', rows, { skipConflicts: true });
}

export async function forgetEntries(db: Db, server: Server, kind: SlotKind, ids: GameId[]): Promise<void> {
  if (ids.length === 0) return;
  await db
    .deleteFrom('slotEntries')
    .where((eb) => eb.and({ serverId: server.id, kind }))
    .where(sql<boolean>`type || ':' || value = any(${ids.map(idKey)})`)
    .execute();
}
