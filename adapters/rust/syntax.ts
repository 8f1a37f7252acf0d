import type { BanTarget, GameId, Outcome } from '../adapter.ts';
import { parseJson } from '../json.ts';
import { oneLine } from '../text.ts';

export const NOT_STEAM: Outcome = { ok: false, error: 'Rust takes only Steam IDs.' };

export const steamId = (value: string): GameId => ({ type: 'steam_id', value });

export function isSteamId(id: BanTarget): id is GameId {
  return id.type === 'steam_id' && /^7656\d{13}$/.test(id.value);
}

/**
 * Text as exactly one argument, both now and when the game runs bans.cfg at its next start. A backslash cannot be
 * escaped and would eat the closing quote, and older builds turn `&qute;` into a quote.
 */
export function quote(text: string, ifEmpty: string): string {
  const line = oneLine(text)
    .replaceAll('\\', '/')
    .replaceAll('&qute;', '"')
    .replace(/\p{Cs}/gu, '\ufffd');
  return `"${(line.trim() || ifEmpty).replaceAll('"', '\\"')}"`;
}

/** The game writes some ids as bare numbers, which `JSON.parse` would round to somebody else's. */
const BARE_ID = /("(?:steamid|SteamID|OwnerSteamID|UserId)"\s*:\s*)(\d+)/g;

/** The game's JSON with every id as a string, or undefined if the text is not JSON. */
export function parseKeepingIds(text: string): unknown {
  return parseJson(text.replace(BARE_ID, '$1"$2"'));
}

/** The JSON among a command's frames. The reply comes after whatever the command logged. */
export function jsonReply(frames: string[] = []): unknown {
  return parseKeepingIds(frames.findLast((text) => /^(?:\{|\[\s*[{\]])/.test(text)) ?? '');
}

export function lastSaid(frames: string[] = []): string | undefined {
  return frames.findLast((text) => text !== '');
}
