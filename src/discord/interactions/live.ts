import type { App } from '../../db/app.ts';
import { concerns } from '../../db/signals.ts';
import { later, MINUTE } from '../../platform/clock.ts';
import { type Loop, startLoop } from '../../platform/loop.ts';
import type { Reply } from '../reply.ts';

/** An interaction's token lasts 15 minutes. */
const LIFE_MS = 14 * MINUTE;
/** Twenty servers answering together should make a few edits, not twenty. */
const GATHER_MS = 200;
const MAX_LIVE = 50;
const NO_LONGER_LIVE = '-# This reply no longer updates. `/bans` and `/status` show how things stand now.';

interface Watch {
  orgId: string;
  reply: Reply;
  endsAt: Date;
  stale: boolean;
  edit(reply: Reply): Promise<void>;
}

/** Keeps replies up to date while their results come in. */
export class LiveReplies {
  readonly #app: App;
  readonly #watches = new Set<Watch>();
  readonly #loop: Loop;
  readonly #stopListening: () => void;
  #cancelWake: (() => void) | undefined;

  constructor(app: App) {
    this.#app = app;
    this.#loop = startLoop(app, 'Updating replies', () => this.#redrawAll());
    this.#stopListening = app.signals.on('results', (signal) => {
      for (const watch of this.#watches) if (concerns(signal, watch)) this.#markStale(watch);
    });
  }

  /** `askedAt` is when the interaction came, which for slow work is long before its reply. */
  watch(orgId: string, askedAt: Date, reply: Reply, edit: Watch['edit']): void {
    const watch = { orgId, reply, edit, stale: false, endsAt: later(askedAt, LIFE_MS) };
    this.#watches.add(watch);
    const [oldest] = this.#watches;
    if (oldest && this.#watches.size > MAX_LIVE) this.#watches.delete(oldest);
    // A result may have come in while the reply was on its way.
    this.#markStale(watch);
  }

  async stop(): Promise<void> {
    this.#stopListening();
    this.#cancelWake?.();
    await this.#loop.stop();
  }

  #markStale(watch: Watch): void {
    watch.stale = true;
    this.#cancelWake ??= this.#app.clock.after(GATHER_MS, () => {
      this.#cancelWake = undefined;
      this.#loop.wake();
    });
  }

  async #redrawAll(): Promise<number> {
    for (const watch of [...this.#watches]) {
      try {
        await this.#redraw(watch);
      } catch (err) {
        // The reader dismissed it, or lost the right to see it.
        this.#watches.delete(watch);
        this.#app.log.debug({ err }, 'A reply could not be updated');
      }
    }
    return MINUTE / 2;
  }

  async #redraw(watch: Watch): Promise<void> {
    const overdueMs = this.#app.clock.now().getTime() - watch.endsAt.getTime();
    if (overdueMs >= 0) {
      this.#watches.delete(watch);
      if (overdueMs < MINUTE)
        await watch.edit({ ...watch.reply, text: `${watch.reply.text}\n${NO_LONGER_LIVE}` });
      return;
    }
    if (!watch.stale || !watch.reply.refresh) return;
    watch.stale = false;
    const reply = await watch.reply.refresh();
    if (!reply.refresh) this.#watches.delete(watch);
    // The machine may have slept, or the database stalled, while it was being drawn.
    if (reply.text !== watch.reply.text && this.#app.clock.now() < watch.endsAt) await watch.edit(reply);
    watch.reply = reply;
  }
}
