import type { Change } from '../access/change.ts';
import { oneOf, slices } from '../db/sql.ts';

/** Call after anything that may change these players' places on a whitelist. */
export async function touchPlayers({ db, org, signal }: Change, playerIds: readonly string[]): Promise<void> {
  for (const slice of slices([...new Set(playerIds)])) {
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
