import type { BanTarget, GameId } from '../adapter.ts';

/** The game stores whatever an admin types as an id, so its lists can hold names and typos, which are nobody's. */
export function parsePlayerId(text: unknown): GameId | undefined {
  if (typeof text !== 'string') return undefined;
  if (/^7656\d{13}$/.test(text)) return { type: 'steam_id', value: text };
  return /^[\da-f]{32}$/.test(text) ? { type: 'hll_id', value: text } : undefined;
}

/** The id as orders take it. An EOS id has the shape of the game's own, but would name nobody. */
export function playerId(id: BanTarget): string | undefined {
  return parsePlayerId(id.value)?.type === id.type ? id.value : undefined;
}

export const UNKNOWN_ID = 'Hell Let Loose knows players only by a Steam ID or its own id.';
