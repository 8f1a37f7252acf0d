import type { OnlinePlayer } from '../adapter.ts';
import { fromUserIds } from './syntax.ts';

/** A row of `lp`. */
export interface Player {
  entityId: string;
  name: string;
  /** As the console writes them: the platform's, then EOS. */
  userIds: string[];
  address?: string;
}

export const PLAYER_ROW_START = /^\d+\. id=\d/;
/** Names are not escaped. The greedy name leaves only the row's real ending for the rest. */
const PLAYER_ROW = /^\d+\. id=(\d+), (.*), pos=\((.*)$/s;

export function parsePlayer(line: string): Player | undefined {
  const [, entityId, name = '', fields = ''] = PLAYER_ROW.exec(line) ?? [];
  if (entityId === undefined) return undefined;
  const field = (key: string): string[] => new RegExp(`, ${key}=([^,<]+)`).exec(fields)?.slice(1) ?? [];
  const [address] = field('ip');
  return { entityId, name, userIds: [...field('pltfmid'), ...field('crossid')], ...(address && { address }) };
}

export function toOnlinePlayer({ name, userIds, address }: Omit<Player, 'entityId'>): OnlinePlayer {
  return { name, ids: fromUserIds(userIds), ...(address && { address }) };
}

export function holderOf(userId: string, players: Player[]): Player | undefined {
  return players.find((player) => player.userIds.includes(userId));
}

/** Those whom the game would pick by name if sent `handle`, though it is not theirs. */
export function impostorsOf(handle: string, players: Player[]): Player[] {
  const wanted = handle.toLowerCase();
  return players.filter(
    ({ name, userIds, entityId }) =>
      name.trim().toLowerCase() === wanted && entityId !== handle && !userIds.includes(handle),
  );
}

/** A way to name this player in a command that can mean nobody else. */
export function safeHandle(player: Player, players: Player[]): string | undefined {
  return [...player.userIds, player.entityId].find(
    (handle) => /^[\w-]+$/.test(handle) && impostorsOf(handle, players).length === 0,
  );
}
