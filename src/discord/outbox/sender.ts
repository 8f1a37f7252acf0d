import type { REST } from '@discordjs/rest';
import type { Delivery } from '../../access/outbox/message.ts';
import { ALERT_LANE } from '../../access/outbox/post.ts';
import type { App } from '../../db/app.ts';
import type { Row } from '../../db/tables.ts';
import { backoffMs, later, MINUTE, SECOND } from '../../platform/clock.ts';
import { startLoop } from '../../platform/loop.ts';
import { adviceFor, channelProblem, concernsWholeBot, isRefusal, retryAfterMs } from '../errors.ts';
import { reportBrokenLog } from './broken-channel.ts';
import { deliver } from './deliver.ts';
import { Pacer } from './pacer.ts';
import { nextInLine } from './queue.ts';
import { type Kind, RULES } from './rules.ts';

const RETRY_CAP_MS = 30 * SECOND;
/** Discord blocks an address that is refused too often, so a broken channel is tried seldom. `/setup` tries it at once. */
const BROKEN_CHANNEL_MS = 10 * MINUTE;

/** Sends what the outbox holds, by the rules of each kind, until the function that it gives is called. */
export function startOutbox(app: App, rest: REST): () => Promise<void> {
  /** By org and lane. */
  const sending = new Map<string, { kind: Kind; done: Promise<void> }>();
  const pacers = new Map<Kind, Pacer>();
  const inFlight = (kind: Kind): number => [...sending.values()].filter((each) => each.kind === kind).length;

  const loop = startLoop(app, 'Sending to Discord', async () => {
    // A lane that finishes while the query runs may be read as it was before, so it sits this round out.
    const busy = new Set(sending.keys());
    let restMs = MINUTE;
    for (const { id, orgId, lane, kind, readyAt } of await nextInLine(app.db, app.clock.now())) {
      const key = `${orgId} ${lane}`;
      const pacer = pacers.get(kind) ?? new Pacer(RULES[kind].pace);
      pacers.set(kind, pacer);
      const now = app.clock.now().getTime();
      const waitMs = Math.max(readyAt.getTime() - now, pacer.waitMs(now));
      if (waitMs > 0) restMs = Math.min(restMs, waitMs);
      if (waitMs > 0 || busy.has(key) || (inFlight(kind) >= RULES[kind].atOnce && lane !== ALERT_LANE))
        continue;
      pacer.sending(now);
      busy.add(key);
      const done = send(app, rest, id, pacer)
        .catch((err: unknown) => app.log.warn({ err }, 'The outbox could not be updated'))
        .finally(() => {
          sending.delete(key);
          loop.wake();
        });
      sending.set(key, { kind, done });
    }
    return restMs;
  });
  const stopListening = app.signals.on('outbox', () => loop.wake());

  return async () => {
    stopListening();
    await loop.stop();
    await Promise.all([...sending.values()].map(({ done }) => done));
  };
}

async function send(app: App, rest: REST, id: number, pacer: Pacer): Promise<void> {
  const { db, clock, log } = app;
  const row = await db.selectFrom('outbox').selectAll().where('id', '=', id).executeTakeFirst();
  if (!row) return;
  const delivery = row.delivery as Delivery;
  const org = await db.selectFrom('orgs').selectAll().where('id', '=', row.orgId).executeTakeFirst();
  const { dropAfterMs } = RULES[delivery.kind];
  const stale = dropAfterMs !== undefined && later(row.createdAt, dropAfterMs) < clock.now();
  try {
    if (org && !stale) await deliver(app, rest, org, delivery, row.nonce);
    pacer.accepted();
  } catch (err) {
    if (concernsWholeBot(err)) pacer.pause(clock.now().getTime(), retryAfterMs(err));
    const problem = delivery.kind === 'channel' ? channelProblem(err) : undefined;
    if (problem || !isRefusal(err)) return postpone(app, row, err, problem);
    log.error({ err, orgId: row.orgId }, 'Discord refused a message, which is dropped');
  }
  await db.deleteFrom('outbox').where('id', '=', id).execute();
}

/** `problem` is what staff must mend in the channel, if that is why the row failed. */
async function postpone(app: App, row: Row<'outbox'>, err: unknown, problem?: string): Promise<void> {
  const { id, orgId, lane } = row;
  const attempts = row.attempts + 1;
  const lastError = adviceFor(RULES[(row.delivery as Delivery).kind].act, err);
  const isNews = lastError !== row.lastError;
  if (isNews) app.log.warn({ err, orgId }, `A message will be sent again. ${lastError}`);
  const waitMs = problem ? BROKEN_CHANNEL_MS : Math.max(backoffMs(attempts, RETRY_CAP_MS), retryAfterMs(err));
  await app.db
    .updateTable('outbox')
    .set({ attempts, nextTryAt: later(app.clock.now(), waitMs), lastError })
    .where('id', '=', id)
    .execute();
  if (problem && isNews && lane !== 'link') await reportBrokenLog(app, orgId, problem);
}
