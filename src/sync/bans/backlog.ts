import type { GiveWay } from '../../../adapters/adapter.ts';
import type { ConnectedRound } from '../round.ts';
import { saveError } from '../saving.ts';
import type { BanSync } from './ban-sync.ts';
import { type Batch, nextBatch } from './batch.ts';
import { type Result, recordResults } from './entries.ts';
import type { SendPlanned } from './push.ts';

// A backlog keeps the game busy: while one batch is sent, the one before it is recorded and the next is planned.
// A plan that was made ahead is dropped if the worker has something else to do, and its entries are still waiting.

export interface BacklogParts {
  banSync: BanSync;
  /** Cuts the present batch short. */
  giveWay: GiveWay;
  /** Whether another batch may follow the present one. */
  mayGoOn(): boolean;
  /** Has more of a bulk change queued, so that there is a next batch to plan. */
  queueMore(): void;
  /** Kicking on sight cannot wait until the backlog is over. */
  lookIfDue(): Promise<void>;
}

interface Planned {
  batch: Batch;
  send: SendPlanned;
}

/** Sends the `listed` part of this batch, and of a backlog's next ones for as long as it may. Gives the last. */
export async function sendBatches(round: ConnectedRound, first: Batch, parts: BacklogParts): Promise<Batch> {
  let planned: Planned = { batch: first, send: await parts.banSync.plan(round, first.listed, parts.giveWay) };
  let unrecorded: Result[] | undefined;
  for (;;) {
    const { batch, send } = planned;
    // This comes first, so that the game is asked to save the last batch before it gets any of this one.
    const recording = unrecorded ? saveAndRecord(round, unrecorded) : Promise.resolve();
    const planning = recording.then(() => planNext(round, batch, parts));
    const [sent, next] = await Promise.allSettled([send(), planning]);
    if (sent.status === 'rejected') throw sent.reason;

    const postponed = sent.value.length < batch.listed.length;
    if (next.status === 'fulfilled' && next.value && !postponed && parts.mayGoOn()) {
      [planned, unrecorded] = [next.value, sent.value];
      continue;
    }
    await saveAndRecord(round, sent.value);
    if (next.status === 'rejected') throw next.reason;
    return { ...batch, more: batch.more || postponed };
  }
}

async function planNext(
  round: ConnectedRound,
  sending: Batch,
  parts: BacklogParts,
): Promise<Planned | undefined> {
  if (!sending.isBacklog || !sending.more || sending.watched.length > 0 || !parts.mayGoOn()) return undefined;
  await parts.lookIfDue();
  const batch = await nextBatch(round, parts.banSync, { besides: sending });
  if (!batch.isBacklog || batch.listed.length === 0) return undefined;
  const send = await parts.banSync.planAhead(round, batch.listed, parts.giveWay);
  // Only now, as the embedded database would make the planning wait for it.
  parts.queueMore();
  return send && { batch, send };
}

async function saveAndRecord(round: ConnectedRound, results: Result[]): Promise<void> {
  // Even if nothing was sent: the rows may be from a batch that was cut off before it was saved.
  const unsaved = await saveError(round.connection);
  await recordResults(round, unsaved ? results.map((result) => unsavedResult(result, unsaved)) : results);
}

/** A crash could bring back any row that was removed, so the entry keeps the ids that it had stored. */
function unsavedResult({ entry, error, storedIds = [] }: Result, unsaved: string): Result {
  return { entry, error: error ?? unsaved, storedIds: [...new Set([...storedIds, ...entry.storedIds])] };
}
