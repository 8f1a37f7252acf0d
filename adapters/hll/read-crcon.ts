/** The files of CRCON, the tool with which most communities run Hell Let Loose. The game has none of its own. */

import { createHash } from 'node:crypto';
import type { GameFileFormat, GameJsonFormat, RawEnd, RawRow } from '../game-file.ts';
import { field, listField, textField } from '../json.ts';

const OLD_ID = String.raw`[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}`;
const ID = String.raw`(?:\d{17}|[\da-f]{32}|${OLD_ID})`;
const DATE = String.raw`\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d(?:\.\d+)?[+-]\d\d:\d\d`;
/** Its command-line export has `/n` where a line should end. */
const MISSPELT_LINE_END = new RegExp(`/n(?=${ID}(?: |$)|$)`);
const DATED_VIP = new RegExp(`^${ID} (?:.* )?${DATE}$`);
const ENDS_IN_DATE = /^(.*?) ?(\d{4}-\d\d-\d\d(?:[T ][\d:.]+(?:Z|[+-][\d:]+)?)?)$/;
/** CRCON writes "no end" as the year 3000, or as 200 years from the day of the download. */
const NO_END_AFTER_MS = 100 * 365 * 86_400_000;

/** A player who is not on Steam had a UUID until August 2024, and since then has its MD5. */
function typedId(written: string): string {
  if (new RegExp(`^${OLD_ID}$`).test(written))
    return `HLL_${createHash('md5').update(written).digest('hex')}`;
  return /^[\da-f]{32}$/i.test(written) ? `HLL_${written}` : written;
}

function endOf(written: string): RawEnd {
  return !written || Date.parse(written) > Date.now() + NO_END_AFTER_MS ? 0 : written;
}

function readVip(text: string, line: number): RawRow {
  const [, id = '', rest = ''] = /^(\S+)\s*(.*)$/.exec(text) ?? [];
  const [, name = rest, date = ''] = ENDS_IN_DATE.exec(rest) ?? [];
  if (/\d{4}-\d\d?-\d\d?\S*$|\b\d\d?[./]\d\d?[./]\d{4}$/.test(name) && !date) {
    const message = 'This line ends in a date that cannot be read. Write it like 2030-01-31T00:00:00+00:00.';
    return { kind: 'problem', line, message };
  }
  return { kind: 'member', line, id: typedId(id), group: 'VIP', name, expires: endOf(date) };
}

export const crconVipFile: GameFileFormat = {
  format: 'crcon-vips',
  listsMembers: true,
  detect: (lines) =>
    lines.filter((text) => DATED_VIP.test(text) || new RegExp(`^${ID} .*/n${ID} `).test(text)).length,
  *read(file) {
    for (const { line, text } of file.lines())
      for (const entry of text.split(MISSPELT_LINE_END)) if (entry) yield readVip(entry, line);
  },
};

function readRecord(record: unknown, line: number): RawRow[] {
  const expires = field(record, 'expires_at');
  if (typeof field(record, 'player_id') !== 'string' || (expires !== null && typeof expires !== 'string')) {
    const message =
      'This record lacks its player_id or expires_at. Save the answer from CRCON again, unchanged.';
    return [{ kind: 'problem', line, message }];
  }
  const isOver = expires !== null && Date.parse(expires) <= Date.now();
  if (field(record, 'is_active') === false && !isOver) return [{ kind: 'ignored', line }];
  const ban: RawRow = {
    kind: 'ban',
    line,
    id: typedId(textField(record, 'player_id')),
    expires: endOf(expires ?? ''),
    bannedAt: textField(record, 'created_at'),
    reason: textField(record, 'formatted_reason') || textField(record, 'reason'),
    name: textField(record, 'player', 'names', '0', 'name'),
  };
  if (!listField(record, 'blacklist', 'servers')) return [ban];
  const message =
    'This blacklist was for some servers only, and here it would apply to all. To limit it, set the scope option.';
  return [ban, { kind: 'note', line, message }];
}

/** What `/api/get_blacklist_records` answers. */
export const crconBlacklist: GameJsonFormat = {
  format: 'crcon-blacklist',
  pageOf(value) {
    const page = field(value, 'result') ?? value;
    const entries = listField(page, 'records');
    return entries && { entries, total: Number(field(page, 'total')) };
  },
  detect: (entry) => field(entry, 'player_id') !== undefined && field(entry, 'blacklist') !== undefined,
  read: readRecord,
};
