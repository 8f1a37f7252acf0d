import type { GiveWay } from '../../../adapters/adapter.ts';
import type { ConnectedRound } from '../round.ts';
import { saveError } from '../saving.ts';
import type { BanSync } from './ban-sync.ts';
import { type Batch, nextBatch } from './batch.ts';
import { type Result, recordResults } from './entries.ts';
import type { SendPlanned } from './push.ts';

// A backlog keeps the game busy: while one batch is sent, the one before it is recorded and the next is planned.
// A plan that was made ahead is dropped as soon as anything else happens, and its entries are still waiting.

export interface BacklogParts {
  banSync: BanSync;
  giveWay: GiveWay;
  /** False once the worker has something else to do. */
  mayGoOn(): boolean;
  /** Has more of a bulk change queued, so that there is a next batch to plan. */
  queueMore(): void;
  /** What cannot wait until the backlog is over, such as kicking on sight. */
  between(): Promise<void>;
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
    const meanwhile = async (): Promise<Planned | undefined> => {
      if (unrecorded) await saveAndRecord(round, unrecorded);
      const next = await planNext(round, batch, parts);
      if (next) await parts.between();
      return next;
    };
    const [next, results] = await bothFinished(meanwhile(), send());
    const postponed = results.length < batch.listed.length;
    if (!next || postponed || !mayGoOn(round, parts)) {
      await saveAndRecord(round, results);
      return { ...batch, more: batch.more || postponed };
    }
    [planned, unrecorded] = [next, results];
  }
}

function mayGoOn(round: ConnectedRound, parts: BacklogParts): boolean {
  return parts.mayGoOn() && !parts.giveWay() && parts.banSync.knowsList(round);
}

async function planNext(
  round: ConnectedRound,
  sending: Batch,
  parts: BacklogParts,
): Promise<Planned | undefined> {
  if (!sending.isBacklog || !sending.more || sending.watched.length > 0 || !mayGoOn(round, parts))
    return undefined;
  parts.queueMore();
  const batch = await nextBatch(round, parts.banSync, { besides: sending });
  if (!batch.isBacklog || batch.listed.length === 0) return undefined;
  const send = await parts.banSync.planAhead(round, batch.listed, parts.giveWay);
  return send && { batch, send };
}

/** Unlike `Promise.all`, it leaves neither running when the other fails. */
async function bothFinished<A, B>(first: Promise<A>, second: Promise<B>): Promise<[A, B]> {
  await Promise.allSettled([first, second]);
  return [await first, await second];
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
