import type { GameId, GiveWay, Outcome, SlotKind, SlotList } from '../../../adapters/adapter.ts';
import { system } from '../../access/actor.ts';
import { change } from '../../access/change.ts';
import { postLog } from '../../access/outbox/post.ts';
import { idKey } from '../../identifiers/key.ts';
import { bold } from '../../platform/markdown.ts';
import { plural } from '../../platform/text.ts';
import type { Round } from '../round.ts';
import { forgetEntries, noteEntries, readLedger } from './ledger.ts';
import { ourEntries, planSlotChanges, type SlotPlan } from './plan.ts';

export interface Refused {
  id: GameId;
  action: 'add' | 'remove';
  error: string;
}

const NO_REASON = 'The game refused a whitelist change, and gave no reason.';

/** One comparison of one of the game's lists with ours, and the sending of the difference, a batch at a time. */
export class SlotChanges {
  readonly refused: Refused[] = [];
  /** Whether some entry was removed only to be added again at another level. */
  readonly levelChanged: boolean;
  readonly #kind: SlotKind;
  readonly #list: SlotList;
  readonly #plan: SlotPlan;
  readonly #level: number | undefined;
  readonly #keepShut: boolean;
  /** Entries of ours in a list that cannot be read back, which only adding them again can check. */
  readonly #unchecked: GameId[];
  #foundMissing = 0;

  /** `wanted` is undefined for a list that is not in use, from which our entries are taken. `addAgain` is for an unreadable list. */
  static async begin(
    round: Round,
    kind: SlotKind,
    list: SlotList,
    {
      wanted,
      level,
      addAgain,
    }: { wanted: GameId[][] | undefined; level: number | undefined; addAgain: boolean },
  ): Promise<SlotChanges | undefined> {
    const { app, server } = round;
    const ledger = await readLedger(app.db, server, kind);
    if (!wanted && ledger.length === 0) return undefined;
    const placeholder = wanted && list.placeholder;
    const plan = planSlotChanges({
      wanted: wanted ?? [],
      ledger,
      found: (await list.list?.()) ?? { entries: ledger, others: 0 },
      level,
      placeholder,
    });
    await forgetEntries(app.db, server, kind, plan.forget);
    if (plan.drifted > 0) await reportDrift(round, plan.drifted);
    const levelChanged = !!wanted && ledger.some((entry) => entry.level !== level);
    const leaving = new Set(plan.remove.map(idKey));
    const unchecked =
      addAgain && !list.list ? ledger.map(({ id }) => id).filter((id) => !leaving.has(idKey(id))) : [];
    return new SlotChanges({ unchecked, kind, list, plan, level, keepShut: !!placeholder, levelChanged });
  }

  private constructor(parts: {
    kind: SlotKind;
    list: SlotList;
    plan: SlotPlan;
    level: number | undefined;
    keepShut: boolean;
    levelChanged: boolean;
    unchecked: GameId[];
  }) {
    this.#unchecked = parts.unchecked;
    this.#kind = parts.kind;
    this.#list = parts.list;
    this.#plan = parts.plan;
    this.#level = parts.level;
    this.#keepShut = parts.keepShut;
    this.levelChanged = parts.levelChanged;
  }

  get done(): boolean {
    return this.#plan.add.length + this.#plan.remove.length + this.#unchecked.length === 0;
  }

  async sendBatch(round: Round, giveWay: GiveWay): Promise<void> {
    const { add, remove } = this.#plan;
    if (add.length > 0) await this.#add(round, add.splice(0, this.#list.batchSize), giveWay);
    else if (remove.length > 0) await this.#remove(round, remove.splice(0, this.#list.batchSize), giveWay);
    else await this.#addAgain(round, this.#unchecked.splice(0, this.#list.batchSize));
  }

  async #addAgain(round: Round, ids: GameId[]): Promise<void> {
    const outcomes = await this.#list.add(ids);
    this.#foundMissing += outcomes.filter(({ storedId }) => storedId).length;
    this.#noteUndone('add', ids, outcomes);
    if (this.#unchecked.length === 0 && this.#foundMissing > 0) await reportDrift(round, this.#foundMissing);
  }

  async #add({ app, server }: Round, ids: GameId[], giveWay?: GiveWay): Promise<void> {
    await noteEntries(app.db, server, this.#kind, ids, this.#level);
    const outcomes = await this.#list.add(ids, giveWay);
    const stored = outcomes.flatMap(({ storedId }) => storedId ?? []);
    const keys = new Set(stored.map(idKey));
    await noteEntries(app.db, server, this.#kind, stored, this.#level);
    await forgetEntries(
      app.db,
      server,
      this.#kind,
      ids.filter((id) => !keys.has(idKey(id))),
    );
    this.#noteUndone('add', ids, outcomes);
  }

  /** What was postponed goes back into the plan, and what was refused is kept to report. */
  #noteUndone(action: Refused['action'], ids: GameId[], outcomes: Outcome[]): void {
    for (const [index, id] of ids.entries()) {
      const outcome = outcomes[index];
      if (outcome?.postponed) this.#plan[action].push(id);
      else if (!outcome?.ok) this.refused.push({ id, action, error: outcome?.error ?? NO_REASON });
    }
  }

  async #remove(round: Round, planned: GameId[], giveWay: GiveWay): Promise<void> {
    const ids = await this.#stillOurs(round, planned);
    if (this.#keepShut && !(await this.#leavesSome(round, ids))) {
      const error = 'Removing it would empty the whitelist, and open the server to everyone.';
      this.refused.push(...ids.map((id): Refused => ({ id, action: 'remove', error })));
      return;
    }
    const outcomes = await this.#list.remove(ids, giveWay);
    await forgetEntries(
      round.app.db,
      round.server,
      this.#kind,
      ids.filter((_id, index) => outcomes[index]?.ok),
    );
    this.#noteUndone('remove', ids, outcomes);
  }

  /** A long backlog of adds leaves time for an admin to make an entry their own. */
  async #stillOurs({ app, server }: Round, ids: GameId[]): Promise<GameId[]> {
    const ledger = await readLedger(app.db, server, this.#kind);
    const ours = ourEntries(ledger, (await this.#list.list?.())?.entries ?? ledger);
    await forgetEntries(
      app.db,
      server,
      this.#kind,
      ids.filter((id) => !ours.has(idKey(id))),
    );
    return ids.filter((id) => ours.has(idKey(id)));
  }

  /** The adds before may have been refused, so the list itself is asked, and given the placeholder if need be. */
  async #leavesSome(round: Round, ids: GameId[]): Promise<boolean> {
    const leaving = new Set(ids.map(idKey));
    const some = async (): Promise<boolean> => {
      const { entries = [], others = 0 } = (await this.#list.list?.()) ?? {};
      return others > 0 || entries.some(({ id }) => !leaving.has(idKey(id)));
    };
    if (await some()) return true;
    const { placeholder } = this.#list;
    if (placeholder && !leaving.has(idKey(placeholder))) await this.#add(round, [placeholder]);
    return some();
  }
}

async function reportDrift({ app, server }: Round, missing: number): Promise<void> {
  await change(app, system(server.orgId), 'manager', async (tx) => {
    await tx.audit({
      action: 'drift_found',
      resourceType: 'server',
      resourceId: server.id,
      details: { name: server.name, missingSlots: missing },
    });
    await postLog(tx, {
      text: `🔧 The whitelist of ${bold(server.name)} had drifted: ${plural(missing, 'entry', 'entries')} of ours missing. Gatehouse is mending it.`,
    });
  });
}
