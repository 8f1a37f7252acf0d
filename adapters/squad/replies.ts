import type { GameEvent, GameId, OnlinePlayer } from '../adapter.ts';
import { parseOnlineIds } from './ids.ts';

/** Not going by the second heading, which a line break in a name could imitate to hide later rows. */
const ACTIVE_ROW = /^ID: \d+ \| Online IDs:([^|]*)\| (?!Since Disconnect)(?:[^|]*\| )*?Name: (.*)$/s;
const CHAT = /^\[Chat(?:All|Team|Squad|Admin)\] \[Online IDs:([^\]]*)\] (.*?) : (.*)$/s;
const BANNED =
  /^(.{0,200}?) \[EOSID \w+\] Banned player \d+\. \[Online IDs=([^\]]*)\] (.*) for interval -?\d+$/;
/** Some pushes begin or end with a name, which can imitate another push. The game's own ids then show too. */
const GAME_WRITTEN_IDS = /Online IDs|\[EOSID /;

/** Undefined when the reply is not a player list. */
export function parsePlayers(reply: string): OnlinePlayer[] | undefined {
  const [heading, ...rows] = reply.trimStart().split(/\r?\n/);
  if (!heading?.startsWith('----- Active Players')) return undefined;
  const players: OnlinePlayer[] = [];
  for (const row of rows) {
    const [, ids, rest] = ACTIVE_ROW.exec(row) ?? [];
    if (ids === undefined || rest === undefined) continue;
    const nameEnd = rest.lastIndexOf(' | Team ID: ');
    players.push({ name: nameEnd < 0 ? rest : rest.slice(0, nameEnd), ids: parseOnlineIds(ids) });
  }
  return players;
}

export function parsePush(push: string): GameEvent | undefined {
  if (push.startsWith('[Chat')) {
    const [, ids = '', name = '', text = ''] = CHAT.exec(push) ?? [];
    const player = { name, ids: parseOnlineIds(ids) };
    return player.ids.length > 0 && !GAME_WRITTEN_IDS.test(name + text)
      ? { kind: 'chat', player, text }
      : undefined;
  }
  const [, by = '', ids = '', name = ''] = BANNED.exec(push.trimEnd()) ?? [];
  const player = { name, ids: parseOnlineIds(ids) };
  return player.ids.length > 0 && !GAME_WRITTEN_IDS.test(by) ? { kind: 'banned', player, by } : undefined;
}

export type KickReply = { result: 'kicked' | 'immune'; ids: GameId[] } | { result: 'absent' | 'unknown' };

export function parseKick(reply: string): KickReply {
  // The first line starts with the player's name, so only the second can be believed.
  const kicked = /\nKicked player \d+\. \[Online IDs=([^\]]*)\]/.exec(reply);
  if (kicked) return { result: 'kicked', ids: parseOnlineIds(kicked[1] ?? '') };
  if (reply.startsWith('ERROR: Unable to find player')) return { result: 'absent' };
  if (!reply.startsWith('ERROR: Unable to kick due to kick immune')) return { result: 'unknown' };
  return { result: 'immune', ids: parseOnlineIds(/\[Online IDs=([^\]]*)\]/.exec(reply)?.[1] ?? '') };
}

/** The server's name and version, or undefined when the reply is not Squad's. */
export function parseServerInfo(reply: string): string | undefined {
  try {
    const { ServerName_s: name, GameVersion_s: version }: Record<string, unknown> = JSON.parse(reply);
    if (typeof name !== 'string') return undefined;
    return typeof version === 'string' ? `${name} (${version})` : name;
  } catch {
    return undefined;
  }
}
