import type { SlotKind, SlotList } from '../../../adapters/adapter.ts';
import { system } from '../../access/actor.ts';
import { change } from '../../access/change.ts';
import { backoffMs, MINUTE, SECOND } from '../../core/clock.ts';
import { bold, plain } from '../../core/markdown.ts';
import type { Server } from '../../db/tables.ts';
import { idKey } from '../../identifiers/key.ts';
import type { Sighting } from '../../links/sightings.ts';
import { postAlert } from '../../notices/post.ts';
import { announceResults } from '../entries.ts';
import type { Pass } from '../pass.ts';
import { Round } from './round.ts';
import { wantedSlots } from './wanted.ts';

const COMPARE_EVERY_MS = 5 * MINUTE;
const AWAIT_LEAVING_MS = 30 * SECOND;
const KINDS = ['exclusive', 'reserved'] as const;

/** Keeps a game's own whitelist or reserved slots in step with the groups, for as long as one connection lasts. */
export class SlotSync {
  readonly #lists: Record<SlotKind, SlotList>;
  #rounds: Round[] = [];
  #revision = 0;
  #compareAt = 0;
  #failures = 0;
  /** Why the last round fell short, if it did. Undefined until one has finished. */
  #fault: string | null | undefined;

  constructor(lists: Record<SlotKind, SlotList>) {
    this.#lists = lists;
  }

  /** Why the game keeps refusing a change, if it does. A refusal that staff know of stands until a round clears it. */
  errorOn({ alerted, lastError }: Server): string | undefined {
    if (this.#fault === undefined) return (alerted === 'refusing' && lastError) || undefined;
    return ((this.#failures > 1 || alerted === 'refusing') && this.#fault) || undefined;
  }

  /** What is wanted, or what the game holds, may have changed. */
  doubt(): void {
    this.#compareAt = 0;
  }

  /** Sends at most one batch, and gives the time until there is more to do. */
  async work(pass: Pass, present: Sighting[]): Promise<number> {
    const now = (): number => pass.app.clock.now().getTime();
    try {
      if (now() >= this.#compareAt) {
        this.#compareAt = now() + COMPARE_EVERY_MS;
        await this.#compare(pass);
      } else if (this.#rounds.length === 0) return this.#compareAt - now();

      await this.#rounds.find((round) => !round.done)?.sendBatch(pass);
      if (this.#rounds.some((round) => !round.done)) return 0;
      const retryMs = await this.#finish(pass, present);
      this.#compareAt = Math.min(this.#compareAt, now() + retryMs);
      return this.#compareAt - now();
    } catch (error) {
      this.doubt();
      throw error;
    }
  }

  async #compare(pass: Pass): Promise<void> {
    const { app, server } = pass;
    const mode = server.whitelistMode;
    const wanted = mode === 'off' ? undefined : await wantedSlots(app.db, server, app.clock.now());
    const { level, warning } = mode === 'off' ? {} : await this.#lists[mode].describe();
    await recordWarning(pass, warning ?? null);
    this.#revision = wanted?.revision ?? server.slotsRevision;
    this.#rounds = [];
    for (const kind of KINDS) {
      const round = await Round.begin(
        pass,
        kind,
        this.#lists[kind],
        kind === mode ? wanted?.players : undefined,
        level,
      );
      if (round) this.#rounds.push(round);
    }
  }

  /** Gives the time until what was refused should be tried again. */
  async #finish(pass: Pass, present: Sighting[]): Promise<number> {
    const { app, server } = pass;
    const rounds = this.#rounds.splice(0);
    const refused = rounds.flatMap((round) => round.refused);
    // The game cannot remove some entries while their player is on it. That is a wait, not a fault.
    const online = new Set(present.flatMap(({ player }) => player.ids.map(idKey)));
    const [fault] = refused.filter(({ id, action }) => action === 'add' || !online.has(idKey(id)));
    this.#failures = fault ? this.#failures + 1 : 0;
    this.#fault = fault?.error ?? null;

    const again = refused.length === 0 && rounds.some((round) => round.again);
    if (
      !again &&
      refused.every(({ action }) => action === 'remove') &&
      this.#revision > server.slotsRevision
    ) {
      await app.db
        .updateTable('servers')
        .set({ slotsRevision: this.#revision })
        .where('id', '=', server.id)
        .execute();
    }
    if (rounds.length > 0) await announceResults(pass);
    if (fault) return backoffMs(this.#failures, COMPARE_EVERY_MS);
    if (refused.length > 0) return AWAIT_LEAVING_MS;
    return again ? 0 : COMPARE_EVERY_MS;
  }
}

async function recordWarning({ app, server }: Pass, warning: string | null): Promise<void> {
  if (warning === server.slotsWarning) return;
  await change(app, system(server.orgId), 'manager', async (tx) => {
    await tx.db.updateTable('servers').set({ slotsWarning: warning }).where('id', '=', server.id).execute();
    if (warning) await postAlert(tx, { text: `⚠️ ${bold(server.name)}: ${plain(warning)}` });
  });
}
