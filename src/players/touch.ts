import type { Change } from '../access/change.ts';
import { oneOf, slices } from '../db/sql.ts';

/** Call after anything that may change these players' places on a whitelist, or those of their accounts' claimants. */
export async function touchPlayers({ db, org, signal }: Change, playerIds: readonly string[]): Promise<void> {
  for (const named of slices([...new Set(playerIds)])) {
    const claimed = await db
      .selectFrom('accounts')
      .select('claimantId')
      .where(oneOf('playerId', named))
      .where('claimantId', 'is not', null)
      .execute();
    const slice = [...new Set([...named, ...claimed.flatMap(({ claimantId }) => claimantId ?? [])])];
    await db
      .updateTable('players')
      .set({ revision: org.revision })
      .where(oneOf('id', slice))
      .where('revision', '<', org.revision)
      .execute();
    signal('whitelist', { playerIds: slice });
  }
}

/** Call after anything that may change everyone's. */
export async function touchEveryone({ db, org, signal }: Change): Promise<void> {
  await db.updateTable('groups').set({ revision: org.revision }).where('orgId', '=', org.id).execute();
  signal('whitelist');
}
