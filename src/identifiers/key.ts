import { type BanTarget, GAME_ID_TYPES, type GameId } from '../../adapters/adapter.ts';
import { nameKey } from './name.ts';
import type { Identifier } from './parse.ts';

/** One string for an identifier, for sets and maps. */
export function idKey({ type, value }: Identifier): string {
  return `${type}:${value}`;
}

export function gameIdOfKey(key: string): GameId {
  const type = GAME_ID_TYPES.find((candidate) => key.startsWith(`${candidate}:`));
  if (!type) throw new Error(`${key} is not the key of a game id.`);
  return { type, value: key.slice(type.length + 1) };
}

export function targetOfKey(key: string): BanTarget {
  return key.startsWith('ip:') ? { type: 'ip', value: key.slice('ip:'.length) } : gameIdOfKey(key);
}

/** Each id once, with no other fields. */
export function distinctIds<Id extends Identifier>(ids: readonly Id[]): Pick<Id, 'type' | 'value'>[] {
  return [...new Map(ids.map(({ type, value }) => [idKey({ type, value }), { type, value }])).values()];
}

/** Whether two name the same thing. Names are compared as they look. */
export function sameIdentifier(a: Identifier, b: Identifier): boolean {
  const spelling = ({ type, value }: Identifier): string =>
    type === 'name' ? nameKey(value) : value.toLowerCase();
  return a.type === b.type && spelling(a) === spelling(b);
}
