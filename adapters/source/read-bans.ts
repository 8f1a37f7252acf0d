/** The Source engine's banned_user.cfg and banned_ip.cfg are console scripts, run from top to bottom. */

import type { GameFileFormat, Line, RawRow } from '../game-file.ts';

const BAN = /^(banid|addip|banip)\s+(\d{1,9}(?:\.\d+)?)\s+(\S+)(?:\s+kick)?$/i;
const UNBAN = /^(removeid|removeip)\s+(\S+)$/i;

/** The engine lets a 0 match anything in its place, so 192.0.2.0 is a range. Undefined if no range can say it. */
function rangeOf(address: string): string | undefined {
  if (!/^(?:\d{1,3}\.){3}\d{1,3}$/.test(address)) return address;
  const parts = address.split('.').map(Number);
  const fixed = parts.findLastIndex((part) => part > 0) + 1;
  if (fixed === 0) return undefined;
  // A 0 further left is read as itself, which bans fewer addresses than the engine did.
  return fixed === 4 ? address : `${address}/${fixed * 8}`;
}

function readLine({ line, text }: Line): RawRow {
  const [body = '', ...comment] = text.split('//');
  const command = body
    .replaceAll('"', '')
    .replace(/\s+/g, ' ')
    .replace(/ ?: ?/g, ':')
    .replace(/ ?;? ?$/, '');
  if (/^(?:writeid|writeip)$/i.test(command)) return { kind: 'skipped', line };
  const [, banWord, minutes = '', banned] = BAN.exec(command) ?? [];
  const [, unbanWord, unbanned] = UNBAN.exec(command) ?? [];
  const isAddress = /ip$/i.test(banWord ?? unbanWord ?? '');
  const written = banned ?? unbanned;
  const id = written && isAddress ? rangeOf(written) : written;
  if (!id) {
    const message = 'This line is not banid <minutes> <id>, addip <minutes> <address>, removeid or removeip.';
    return { kind: 'problem', line, message };
  }
  if (unbanWord) return { kind: 'unban', line, id, isAddress };
  const expires =
    Number(minutes) === 0 ? 0 : { lengthMs: Number(minutes) * 60_000, written: `${minutes} minutes` };
  return { kind: 'ban', line, id, isAddress, expires, reason: comment.join('//').trim() };
}

export const sourceBansFile: GameFileFormat = {
  format: 'source-bans',
  isScript: true,
  detect: (lines) =>
    lines.filter((text) => /^(?:(?:banid|addip|banip)\s+"?[\d.]{1,12}"?|removei[dp])\s+\S/i.test(text))
      .length,
  *read(file) {
    for (const line of file.lines()) yield readLine(line);
  },
};
