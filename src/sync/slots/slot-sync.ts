import type { Connection, GiveWay, SlotKind, SlotList } from '../../../adapters/adapter.ts';
import { system } from '../../access/actor.ts';
import { change } from '../../access/change.ts';
import { postAlert } from '../../access/outbox/post.ts';
import type { Server } from '../../db/tables.ts';
import { idKey } from '../../identifiers/key.ts';
import type { Sighting } from '../../linking/sightings.ts';
import { backoffMs, MINUTE, SECOND } from '../../platform/clock.ts';
import { bold, plain } from '../../platform/markdown.ts';
import { announceResults } from '../bans/entries.ts';
import type { Round } from '../round.ts';
import { savedAfterEachBatch } from '../saving.ts';
import { SlotChanges } from './apply.ts';
import { wantedSlots } from './wanted.ts';

const DRIFT_CHECK_EVERY_MS = 5 * MINUTE;
const AWAIT_LEAVING_MS = 30 * SECOND;
const KINDS = ['exclusive', 'reserved'] as const;

/** Keeps a game's own whitelist or reserved slots in step with the groups, for as long as one connection lasts. */
export class SlotSync {
  readonly #lists = new Map<SlotKind, SlotList>();
  #underWay: SlotChanges[] = [];
  #revision = 0;
  #driftCheckAt = 0;
  /** When our entries are next added again, to a list that cannot be read back. */
  #addAgainAt = 0;
  #addingAgain = false;
  #failures = 0;
  /** Why the last round fell short, if it did. Undefined until one has finished. */
  #fault: string | null | undefined;

  constructor(connection: Connection) {
    for (const kind of KINDS) {
      const list = connection.slots?.[kind];
      if (list) this.#lists.set(kind, savedAfterEachBatch(connection, list));
    }
  }

  /** Why the game keeps refusing a change, if it does. A refusal that staff know of stands until a round clears it. */
  errorOn({ alerted, lastError }: Server): string | undefined {
    if (this.#fault === undefined) return (alerted === 'refusing' && lastError) || undefined;
    return ((this.#failures > 1 || alerted === 'refusing') && this.#fault) || undefined;
  }

  /** What is wanted, or what the game holds, may have changed. */
  scheduleDriftCheck(): void {
    this.#driftCheckAt = 0;
  }

  /** Also checks a list that cannot be read back, which costs a command for each entry. */
  scheduleFullCheck(): void {
    this.#addAgainAt = 0;
    this.scheduleDriftCheck();
  }

  /** Sends at most one batch, and gives the time until there is more to do. */
  async work(round: Round, present: Sighting[], giveWay: GiveWay): Promise<number> {
    const now = (): number => round.app.clock.now().getTime();
    try {
      if (now() >= this.#driftCheckAt) {
        this.#driftCheckAt = now() + DRIFT_CHECK_EVERY_MS;
        await this.#compare(round);
      } else if (this.#underWay.length === 0) return this.#driftCheckAt - now();

      await this.#underWay.find((changes) => !changes.done)?.sendBatch(round, giveWay);
      if (this.#underWay.some((changes) => !changes.done)) return 0;
      const retryMs = await this.#finish(round, present);
      if (this.#addingAgain && !this.#fault) this.#addAgainAt = this.#driftCheckAt;
      this.#driftCheckAt = Math.min(this.#driftCheckAt, now() + retryMs);
      return this.#driftCheckAt - now();
    } catch (error) {
      this.scheduleDriftCheck();
      throw error;
    }
  }

  async #compare(round: Round): Promise<void> {
    const { app, server } = round;
    const mode = server.whitelistMode;
    const wanted = mode === 'off' ? undefined : await wantedSlots(app.db, server, app.clock.now());
    const { level, warning } = (mode !== 'off' && (await this.#lists.get(mode)?.describe())) || {};
    await recordWarning(round, warning ?? null);
    this.#revision = wanted?.revision ?? server.slotsRevision;
    this.#underWay = [];
    this.#addingAgain = app.clock.now().getTime() >= this.#addAgainAt;
    for (const [kind, list] of this.#lists) {
      const changes = await SlotChanges.begin(round, kind, list, {
        wanted: kind === mode ? wanted?.players : undefined,
        level,
        addAgain: this.#addingAgain,
      });
      if (changes) this.#underWay.push(changes);
    }
  }

  /** Gives the time until what was refused should be tried again. */
  async #finish(round: Round, present: Sighting[]): Promise<number> {
    const { app, server } = round;
    const finished = this.#underWay.splice(0);
    const refused = finished.flatMap((changes) => changes.refused);
    // The game cannot remove some entries while their player is on it. That is a wait, not a fault.
    const online = new Set(present.flatMap(({ player }) => player.ids.map(idKey)));
    const [fault] = refused.filter(({ id, action }) => action === 'add' || !online.has(idKey(id)));
    this.#failures = fault ? this.#failures + 1 : 0;
    this.#fault = fault?.error ?? null;

    const levelChanged = refused.length === 0 && finished.some((changes) => changes.levelChanged);
    if (
      !levelChanged &&
      refused.every(({ action }) => action === 'remove') &&
      this.#revision > server.slotsRevision
    ) {
      await app.db
        .updateTable('servers')
        .set({ slotsRevision: this.#revision })
        .where('id', '=', server.id)
        .execute();
    }
    if (finished.length > 0) await announceResults(round);
    if (fault) return backoffMs(this.#failures, DRIFT_CHECK_EVERY_MS);
    if (refused.length > 0) return AWAIT_LEAVING_MS;
    return levelChanged ? 0 : DRIFT_CHECK_EVERY_MS;
  }
}

async function recordWarning({ app, server }: Round, warning: string | null): Promise<void> {
  if (warning === server.slotsWarning) return;
  await change(app, system(server.orgId), 'manager', async (tx) => {
    await tx.db.updateTable('servers').set({ slotsWarning: warning }).where('id', '=', server.id).execute();
    if (warning) await postAlert(tx, { text: `⚠️ ${bold(server.name)}: ${plain(warning)}` });
  });
}
