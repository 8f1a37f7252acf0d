import { createHash, randomBytes } from 'node:crypto';
import type { GameId } from '../adapter.ts';

export const UUID = /^[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}$/i;

/** `mojang` is a real account. `offline` is made from a name by a server that checks nobody. `bedrock` is Floodgate's. */
export type UuidKind = 'mojang' | 'offline' | 'bedrock';

/** Takes the UUID with or without its dashes. */
export function playerId(uuid: string): GameId {
  const value = uuid.toLowerCase().replace(/^(\w{8})(\w{4})(\w{4})(\w{4})/, '$1-$2-$3-$4-');
  return { type: 'minecraft_uuid', value };
}

export function undashed(uuid: string): string {
  return uuid.replaceAll('-', '');
}

export function kindOf(uuid: string): UuidKind {
  if (uuid.startsWith('00000000-0000-0000-')) return 'bedrock';
  return uuid[14] === '3' ? 'offline' : 'mojang';
}

/** A valid name that nobody has. It is in lower case, as vanilla would store it in offline mode. */
export const madeUpName = (): string => `gh_${randomBytes(6).toString('hex')}`;

/** The id that a server in offline mode gives to whoever joins under this name, in exactly this case. */
export function offlineId(name: string): GameId {
  const hash = createHash('md5').update(`OfflinePlayer:${name}`).digest();
  hash.writeUInt8((hash.readUInt8(6) & 0x0f) | 0x30, 6);
  hash.writeUInt8((hash.readUInt8(8) & 0x3f) | 0x80, 8);
  return playerId(hash.toString('hex'));
}
