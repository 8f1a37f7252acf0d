import type { Identifier } from '../../identifiers/parse.ts';

/** A piece of a sentence, which Discord and the dashboard each draw in their own way. A string is our own words. */
export type Part =
  | string
  | { kind: 'name'; text: string }
  | { kind: 'text'; text: string; whole?: boolean }
  | { kind: 'user' | 'role' | 'channel'; id: string }
  | { kind: 'player'; identifier: Identifier }
  | { kind: 'ban'; number: number }
  | { kind: 'time'; at: Date };

/** The user, role or channel that a detail names, going by its key. */
export function mention(key: string, id: unknown): Part | undefined {
  if (typeof id !== 'string' || !/^\d+$/.test(id)) return undefined;
  if (/^(discord|owner|author|guildOwner)Id$/.test(key)) return { kind: 'user', id };
  if (/roleIds?$/i.test(key)) return { kind: 'role', id };
  return /channelId$/i.test(key) ? { kind: 'channel', id } : undefined;
}
