import { sql } from 'kysely';
import type { GameId } from '../../adapters/adapter.ts';
import { oneOf } from '../db/sql.ts';
import type { Db, Row, Server } from '../db/tables.ts';
import { idKey } from '../identifiers/key.ts';

/** The `idKey`s of those ids that have an admin entry on one of the org's servers, even one that our ban displaced. */
export async function idsWithAdminEntry(db: Db, orgId: string, ids: readonly GameId[]): Promise<Set<string>> {
  const entries = await db
    .selectFrom('adminEntries')
    .innerJoin('servers', 'servers.id', 'serverId')
    .select(['type', 'value'])
    .where('orgId', '=', orgId)
    .where(
      oneOf(
        'value',
        ids.map(({ value }) => value),
      ),
    )
    .execute();
  const held = new Set(entries.map(idKey));
  return new Set(ids.map(idKey).filter((key) => held.has(key)));
}

/** Drops the record of these ids' entries, where it is in that state. */
export async function forgetAdminEntries(
  db: Db,
  server: Server,
  ids: readonly GameId[],
  state: Row<'adminEntries'>['state'],
): Promise<void> {
  if (ids.length === 0) return;
  await db
    .deleteFrom('adminEntries')
    .where((eb) => eb.and({ serverId: server.id, state }))
    .where(sql<boolean>`type || ':' || value = any(${ids.map(idKey)})`)
    .execute();
}
