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
import { type Candidate, nextInLine } from './queue.ts';
import { type Kind, RULES } from './rules.ts';

const RETRY_CAP_MS = 30 * SECOND;
/** Discord blocks an address that is refused too often, so a broken channel is tried seldom. `/setup` tries it at once. */
const BROKEN_CHANNEL_MS = 10 * MINUTE;
/** Reading the queue sorts every row, so a long backlog is not read again for each one that is sent. */
const REREAD_EVERY_MS = 10 * SECOND;

const laneKey = ({ orgId, lane }: Candidate): string => `${orgId} ${lane}`;

/** Sends what the outbox holds, by the rules of each kind, until the function that it gives is called. */
export function startOutbox(app: App, rest: REST): () => Promise<void> {
  const sending = new Map<string, { kind: Kind; done: Promise<void> }>();
  const pacers = new Map<Kind, Pacer>();
  let waiting: Candidate[] = [];
  /** When `waiting` was read. Zero when something has changed that it may lack. */
  let readAt = 0;
  let reads = 0;

  const read = async (now: Date): Promise<void> => {
    // A lane that finishes while the query runs may be read as it was before, so it is left for the next read.
    const busy = new Set(sending.keys());
    reads += 1;
    readAt = now.getTime();
    const found = await nextInLine(app.db, now).catch((error: unknown) => {
      readAt = 0;
      throw error;
    });
    waiting = found.filter((row) => !busy.has(laneKey(row)));
  };

  const start = (row: Candidate, pacer: Pacer): void => {
    waiting = waiting.filter((other) => laneKey(other) !== laneKey(row));
    const readsBefore = reads;
    const done = send(app, rest, row.id, pacer)
      .catch((err: unknown) => app.log.warn({ err }, 'The outbox could not be updated'))
      .then((gone) => {
        const laneIsEmpty = gone && row.alone && reads === readsBefore;
        const now = app.clock.now();
        if (!laneIsEmpty || !waiting.some(({ kind, readyAt }) => kind === row.kind && readyAt <= now))
          readAt = 0;
        sending.delete(laneKey(row));
        loop.wake();
      });
    sending.set(laneKey(row), { kind: row.kind, done });
  };

  const hasRoom = (row: Candidate): boolean => {
    const inFlight = [...sending.values()].filter(({ kind }) => kind === row.kind).length;
    return !sending.has(laneKey(row)) && (inFlight < RULES[row.kind].atOnce || row.lane === ALERT_LANE);
  };

  const loop = startLoop(app, 'Sending to Discord', async () => {
    if (Math.abs(app.clock.now().getTime() - readAt) >= REREAD_EVERY_MS) await read(app.clock.now());
    let restMs = MINUTE;
    for (const row of waiting) {
      const pacer = pacers.get(row.kind) ?? new Pacer(RULES[row.kind].pace);
      pacers.set(row.kind, pacer);
      const now = app.clock.now().getTime();
      const waitMs = Math.max(row.readyAt.getTime() - now, pacer.waitMs(now));
      if (waitMs > 0) restMs = Math.min(restMs, waitMs);
      else if (hasRoom(row)) {
        pacer.sending(now);
        start(row, pacer);
      }
    }
    return restMs;
  });
  const stopListening = app.signals.on('outbox', () => {
    readAt = 0;
    loop.wake();
  });

  return async () => {
    stopListening();
    await loop.stop();
    await Promise.all([...sending.values()].map(({ done }) => done));
  };
}

/** False when the row stays, to be tried again. */
async function send(app: App, rest: REST, id: number, pacer: Pacer): Promise<boolean> {
  const { db, clock, log } = app;
  const row = await db.selectFrom('outbox').selectAll().where('id', '=', id).executeTakeFirst();
  if (!row) return true;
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
    if (problem || !isRefusal(err)) {
      await postpone(app, row, err, problem);
      return false;
    }
    log.error({ err, orgId: row.orgId }, 'Discord refused a message, which is dropped');
  }
  await db.deleteFrom('outbox').where('id', '=', id).execute();
  return true;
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
