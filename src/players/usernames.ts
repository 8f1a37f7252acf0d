import type { Db } from '../db/tables.ts';
import type { NameOf } from '../platform/mentions.ts';

/** Names the members that the org has on record, for where Discord cannot be asked. */
export function recordedNames(db: Db, orgId: string): NameOf {
  return async (kind, discordId) => {
    if (kind !== 'user') return undefined;
    const player = await db
      .selectFrom('players')
      .select('username')
      .where((eb) => eb.and({ orgId, discordId }))
      .executeTakeFirst();
    return player?.username ?? undefined;
  };
}
