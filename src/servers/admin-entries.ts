import type { GameId } from '../../adapters/adapter.ts';
import type { Db } from '../db/tables.ts';

/** The `idKey`s of those ids that have an admin entry, not of our making, on some server. None is recorded yet. */
export async function idsWithAdminEntry(
  _db: Db,
  _orgId: string,
  _ids: readonly GameId[],
): Promise<Set<string>> {
  return new Set();
}
