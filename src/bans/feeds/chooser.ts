import { type Actor, system } from '../../access/actor.ts';
import { authorityOf } from '../../access/authority.ts';
import { change, view } from '../../access/change.ts';
import { atLeast } from '../../access/levels.ts';
import type { App } from '../../db/app.ts';
import { forbidden } from '../../platform/errors.ts';
import { type Feed, findFeed } from './queries.ts';

/** Whoever chose an enforced feed may well edit it, so its changes are taken only while they are a manager. */
export async function requireChooser(app: App, { orgId, mode, givenBy }: Feed): Promise<void> {
  if (mode !== 'enforce' || !givenBy) return;
  const { db, org } = await view(app, system(orgId), 'manager');
  if (atLeast((await authorityOf(db, org, givenBy)).level, 'manager')) return;
  throw forbidden(
    'It is paused, as the member who added it is no longer a manager in good standing. If you trust whoever edits it, run /feed adopt.',
  );
}

/** Makes the caller the one on whose word the feed is followed, and has it read again. */
export function adoptFeed(app: App, actor: Actor, input: { feed: string }): Promise<{ name: string }> {
  return change(app, actor, 'manager', async (tx) => {
    const { id, name } = await findFeed(tx, input.feed);
    await tx.db
      .updateTable('feeds')
      .set({ givenBy: actor.id, nextFetchAt: tx.now })
      .where('id', '=', id)
      .execute();
    await tx.audit({ action: 'feed_adopted', resourceType: 'feed', resourceId: id, details: { feed: name } });
    return { name };
  });
}
