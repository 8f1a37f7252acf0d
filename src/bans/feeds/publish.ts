import type { Actor } from '../../access/actor.ts';
import { change, view } from '../../access/change.ts';
import { actorName, postLog } from '../../access/outbox/post.ts';
import type { App } from '../../db/app.ts';
import { conflict, requireConfirmation } from '../../platform/errors.ts';
import { newToken } from '../../platform/secrets.ts';
import { publicAddress } from '../../platform/settings.ts';

export interface PublishInput {
  /** `on` keeps the address that there is. */
  state: 'on' | 'rotate' | 'off';
  /** Needed to end an address that works. */
  confirmed?: boolean | undefined;
}

const NEWS = {
  on: ['feed_published', 'published our bans as a feed'],
  rotate: ['feed_rotated', 'gave our ban feed a new address'],
  off: ['feed_unpublished', 'stopped publishing our bans'],
} as const;

const addressOf = (app: App, token: string | null): string | null =>
  token && publicAddress(app.settings, `/feeds/${token}/bans.cfg`);

/** Null when the org publishes none. It holds a secret. */
export async function publishedAddress(app: App, actor: Actor): Promise<string | null> {
  return addressOf(app, (await view(app, actor, 'manager')).org.feedToken);
}

/** Gives the address at which others can now follow the org's bans, or null. */
export function publishFeed(
  app: App,
  actor: Actor,
  { state, confirmed }: PublishInput,
): Promise<string | null> {
  return change(app, actor, 'manager', async (tx) => {
    const { db, org } = tx;
    if (org.feedToken && state === 'on') return addressOf(app, org.feedToken);
    if (!org.feedToken && state !== 'on')
      throw conflict('Your bans are not published. /feed publish does that.');
    if (org.feedToken) {
      requireConfirmation(
        confirmed,
        'The present address stops working. Those who follow it keep the list that they last read.',
      );
    }
    const feedToken = state === 'off' ? null : newToken();
    const [action, news] = NEWS[state];
    await db.updateTable('orgs').set({ feedToken }).where('id', '=', org.id).execute();
    await tx.audit({ action, resourceType: 'org', resourceId: org.id });
    await postLog(tx, { text: `📡 ${actorName(actor)} ${news}.` });
    tx.signal('bans');
    return addressOf(app, feedToken);
  });
}
