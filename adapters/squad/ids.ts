import type { GameId } from '../adapter.ts';

/** The id as Squad writes it, or undefined if it is not one that Squad knows. */
export function squadId({ type, value }: GameId): string | undefined {
  if (type === 'steam_id' && /^\d{17}$/.test(value)) return value;
  if (type === 'eos_id' && /^[0-9a-f]{32}$/i.test(value)) return value.toLowerCase();
  return undefined;
}

/** Reads `EOS: <eos> steam: <steam>`, where the Steam id can be missing or `INVALID`. */
export function parseOnlineIds(text: string): GameId[] {
  const steam = /\bsteam: (\d{17})\b/i.exec(text)?.[1];
  const eos = /\bEOS: ([0-9a-f]{32})\b/i.exec(text)?.[1];
  const ids: GameId[] = [];
  if (steam) ids.push({ type: 'steam_id', value: steam });
  if (eos) ids.push({ type: 'eos_id', value: eos.toLowerCase() });
  return ids;
}
