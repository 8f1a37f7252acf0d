import type { REST } from '@discordjs/rest';
import type { Delivery } from '../../access/outbox/message.ts';
import type { App } from '../../db/app.ts';
import type { Row } from '../../db/tables.ts';
import { backoffMs, DAY, later, MINUTE, SECOND } from '../../platform/clock.ts';
import { startLoop } from '../../platform/loop.ts';
import { channelProblem, isRefusal } from '../channels.ts';
import { reportBrokenLog } from './broken-channel.ts';
import { deliver } from './deliver.ts';

const AT_ONCE = 8;
const RETRY_CAP_MS = 30 * SECOND;
/** Discord blocks an address that is refused too often, so a broken channel is tried seldom. `/setup` tries it at once. */
const BROKEN_CHANNEL_MS = 10 * MINUTE;
/** A message is old news after this. A guild ban or unban is never dropped. */
const KEEP_MESSAGES_MS = 7 * DAY;

/** Sends what the outbox holds, each lane in order, until the function that it gives is called. */
export function startOutbox(app: App, rest: REST): () => Promise<void> {
  const sending = new Map<string, Promise<void>>();

  const loop = startLoop(app, 'Sending to Discord', async () => {
    // A lane that finishes while this query runs may be read as it was before.
    const busy = new Set(sending.keys());
    const heads = await app.db
      .selectFrom('outbox')
      .distinctOn(['orgId', 'lane'])
      .selectAll()
      .orderBy('orgId')
      .orderBy('lane')
      .orderBy('id')
      .execute();
    let restMs = MINUTE;
    for (const row of heads) {
      const lane = `${row.orgId} ${row.lane}`;
      const waitMs = row.nextTryAt.getTime() - app.clock.now().getTime();
      if (waitMs > 0) restMs = Math.min(restMs, waitMs);
      if (waitMs > 0 || busy.has(lane) || (sending.size >= AT_ONCE && row.lane !== 'alerts')) continue;
      const sent = send(app, rest, row)
        .catch((err: unknown) => app.log.warn({ err }, 'The outbox could not be updated'))
        .finally(() => {
          sending.delete(lane);
          loop.wake();
        });
      sending.set(lane, sent);
    }
    return restMs;
  });
  const stopListening = app.signals.on('outbox', () => loop.wake());

  return async () => {
    stopListening();
    await loop.stop();
    await Promise.all(sending.values());
  };
}

async function send(app: App, rest: REST, row: Row<'outbox'>): Promise<void> {
  const { db } = app;
  const delivery = row.delivery as Delivery;
  const org = await db.selectFrom('orgs').selectAll().where('id', '=', row.orgId).executeTakeFirst();
  const stale = delivery.kind !== 'guild_ban' && later(row.createdAt, KEEP_MESSAGES_MS) < app.clock.now();
  try {
    if (org && !stale) await deliver(app, rest, org, delivery, row.nonce);
  } catch (err) {
    const problem = delivery.kind === 'channel' ? channelProblem(err) : undefined;
    if (problem || !isRefusal(err)) {
      const attempts = row.attempts + 1;
      if (attempts === 1)
        app.log.warn(
          { err, orgId: row.orgId },
          problem ?? 'Discord did not take a message, which will be sent again',
        );
      const nextTryAt = later(
        app.clock.now(),
        problem ? BROKEN_CHANNEL_MS : backoffMs(attempts, RETRY_CAP_MS),
      );
      const lastError = problem ?? 'Discord is not answering.';
      await db
        .updateTable('outbox')
        .set({ attempts, nextTryAt, lastError })
        .where('id', '=', row.id)
        .execute();
      if (problem && attempts === 1 && row.lane !== 'link') await reportBrokenLog(app, row.orgId, problem);
      return;
    }
    app.log.error({ err, orgId: row.orgId }, 'Discord refused a message, which is dropped');
  }
  await db.deleteFrom('outbox').where('id', '=', row.id).execute();
}
