import type { GameFileFormat, Line, RawRow } from '../game-file.ts';

// Two of the ways to write a Steam ID hold colons of their own.
const ID = String.raw`STEAM_\d:\d:\d+|\[U:1:\d+\]|https?://[^\s:]{1,100}|(?!STEAM_\d:)[\w.,+-]{1,64}`;
const ENTRY = String.raw`(${ID})\s*:\s*(\d+)(?:\s*//|\s+#?|$)(.*)$`;
const BARE = new RegExp(`^${ENTRY}`, 'is');
const AFTER_ADMIN = new RegExp(String.raw`Banned\s*:\s*${ENTRY}`, 'is');

/** An admin's name and a reason can both look like an entry, so the comment mark decides which is tried first. */
function matchEntry(text: string): RegExpExecArray | null {
  const namesAdmin = /Banned\s*:/i.test(text.split('//', 1).join(''));
  return namesAdmin ? (AFTER_ADMIN.exec(text) ?? BARE.exec(text)) : (BARE.exec(text) ?? afterSlashes(text));
}

/** For an admin with `//` in their name. A broken entry's comment must not be read in its place. */
function afterSlashes(text: string): RegExpExecArray | null {
  return /^\w{10}/.test(text) ? null : AFTER_ADMIN.exec(text);
}

function readLine({ line, text }: Line): RawRow {
  const [, id, expiry, reason = ''] = matchEntry(text) ?? [];
  if (id) return { kind: 'ban', line, id, expires: Number(expiry), reason: reason.trim() };
  const message = 'This line is not a ban. Write it as <id>:<Unix time, or 0 for permanent> //<reason>.';
  return { kind: 'problem', line, message };
}

export const bansFile: GameFileFormat = {
  format: 'squad-bans',
  // The length keeps a time of day or an address and port from passing for an entry.
  detect: (lines) =>
    lines.filter((text) => /^\d{10}|^(?![\d.]+$).{10}/.test(matchEntry(text)?.[1] ?? '')).length,
  *read(file) {
    for (const line of file.lines()) yield readLine(line);
  },
};
