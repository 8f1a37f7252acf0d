import { z } from 'zod';
import type { GameId, SlotList, SlotOutcome } from '../../adapter.ts';
import { refusal } from '../../orders.ts';
import { PER_REQUEST } from '../batches.ts';
import { playerId, UUID } from '../ids.ts';
import { WHITELIST_OFF } from '../wording.ts';
import { skipped } from './outcomes.ts';
import type { Rpc } from './rpc.ts';
import { Players } from './shapes.ts';

const uuidsOf = (players: z.infer<typeof Players>): Set<string> =>
  new Set(players.flatMap(({ id }) => (id && UUID.test(id) ? id.toLowerCase() : [])));

/** The whitelist, which the protocol calls the allowlist. */
export function managedWhitelist(rpc: Rpc): SlotList {
  const read = async (): Promise<Set<string>> => uuidsOf(await rpc.read('allowlist', Players));

  /** Sends only what has to change, since the game may ask Mojang about each id that it is sent. */
  async function change(action: 'add' | 'remove', ids: GameId[]): Promise<SlotOutcome[]> {
    const adds = action === 'add';
    const before = await read();
    const needed = ids.filter(({ value }) => before.has(value) !== adds);
    if (needed.length === 0) return ids.map(() => ({ ok: true }));
    const answer = await rpc.attempt(
      `allowlist/${action}`,
      Players,
      needed.map(({ value }) => ({ id: value })),
    );
    // A call that failed part of the way through has still made its earlier changes.
    const after = 'result' in answer ? uuidsOf(answer.result) : await read();
    return ids.map((id) => {
      if (!needed.includes(id)) return { ok: true };
      if (after.has(id.value) === adds) return adds ? { ok: true, storedId: id } : { ok: true };
      return 'fault' in answer ? refusal(answer.fault) : skipped(id);
    });
  }

  return {
    batchSize: PER_REQUEST,
    list: async () => ({ entries: [...(await read())].map((uuid) => ({ id: playerId(uuid) })), others: 0 }),
    describe: async () =>
      (await rpc.read('serversettings/use_allowlist', z.boolean())) ? {} : { warning: WHITELIST_OFF },
    add: (ids) => change('add', ids),
    remove: (ids) => change('remove', ids),
  };
}
