import { system } from '../../access/actor.ts';
import { change } from '../../access/change.ts';
import { queueNextSlice } from '../../bans/entries.ts';
import type { Turns } from '../../platform/turns.ts';
import { serverById } from '../../servers/queries.ts';
import type { Round } from '../round.ts';

/**
 * A round's first slice holds two of the largest batches: one to send, and one to plan meanwhile. Each further one
 * replaces a batch, since more would crowd the queueing into a backlog's first seconds and keep the game waiting.
 */
const SLICE = { first: 1_000, further: 500 };

/**
 * Gives one server its entries for a bulk change, such as an import, a slice at a time. It runs beside the worker's
 * rounds, since the workers take turns at it and it may wait for all the others.
 */
export class BulkQueue {
  readonly #turns: Turns;
  readonly #stopping: AbortSignal;
  readonly #onQueued: () => void;
  #hasMore = false;
  #queueing: Promise<void> | undefined;

  constructor(turns: Turns, stopping: AbortSignal, onQueued: () => void) {
    this.#turns = turns;
    this.#stopping = stopping;
    this.#onQueued = onQueued;
  }

  /** Call it as a round begins. */
  begin(round: Round): void {
    this.#hasMore = round.server.queueAfter !== null;
    this.queueMore(round, SLICE.first);
  }

  /** Starts on the next slice, if one is left and none is under way. */
  queueMore(round: Round, size = SLICE.further): void {
    if (this.#hasMore) this.#queueing ??= this.#turns.run(() => this.#queueSlice(round, size));
  }

  async finished(): Promise<void> {
    await this.#queueing;
  }

  async #queueSlice({ app, server }: Round, size: number): Promise<void> {
    if (this.#stopping.aborted) return;
    try {
      this.#hasMore = await change(app, system(server.orgId), 'manager', async (tx) => {
        const current = await serverById(tx.db, server.id);
        return !!current && queueNextSlice(tx, current, size);
      });
      this.#onQueued();
    } catch (err) {
      app.log.warn(
        { err, server: server.name },
        'Queueing bans for a server failed, and will be tried again',
      );
    } finally {
      this.#queueing = undefined;
    }
  }
}
