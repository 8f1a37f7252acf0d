import type { Connection, Outcome, SlotList } from '../../adapters/adapter.ts';

// Some games hold changes to their lists in memory, where a crash loses them. None counts until it is saved.

/** Has the game save, if it needs to. Gives why it did not. */
export async function saveError(connection: Connection): Promise<string | undefined> {
  const outcome = await connection.save?.();
  if (!outcome || outcome.ok) return undefined;
  return `The game did not save the change, so a crash would undo it. ${outcome.error ?? ''}`.trim();
}

/** The list, saved after each batch. */
export function savedAfterEachBatch(connection: Connection, list: SlotList): SlotList {
  if (!connection.save) return list;
  const saved = async <Each extends Outcome>(outcomes: Each[]): Promise<Each[]> => {
    const error = await saveError(connection);
    return outcomes.map((outcome) => (error && outcome.ok ? { ...outcome, ok: false, error } : outcome));
  };
  return {
    ...list,
    add: async (ids, giveWay) => saved(await list.add(ids, giveWay)),
    remove: async (ids, giveWay) => saved(await list.remove(ids, giveWay)),
  };
}
