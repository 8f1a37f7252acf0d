import type { Adapter, ConnectionOption, SlotKind } from './adapter.ts';
import { hll } from './hll/index.ts';
import { minecraft } from './minecraft/index.ts';
import { rust } from './rust/index.ts';
import { sevenDays } from './seven-days/index.ts';
import { squad } from './squad/index.ts';

export const adapters: readonly Adapter[] = [squad, sevenDays, rust, hll, minecraft];

export function adapterFor(game: string): Adapter {
  const adapter = adapters.find((candidate) => candidate.game === game);
  if (adapter) return adapter;
  throw new Error(`Unknown game "${game}": use ${adapters.map((known) => known.game).join(' or ')}.`);
}

/** The game's own lists that groups can be kept in. */
export function slotKindsOf(game: string): SlotKind[] {
  return (['reserved', 'exclusive'] as const).filter((kind) => adapterFor(game).can.slots[kind]);
}

/** Every game's own connection options, each once, and those that staff choose first. */
export function connectionOptions(): ConnectionOption[] {
  return [...new Set(adapters.flatMap(({ options = [] }) => options))].sort(
    (a, b) => Number(!!a.pinned) - Number(!!b.pinned),
  );
}
