import type { ReadBan, ReadMember, ReadResult } from '../../formats/read/result.ts';
import { shorten } from '../../platform/text.ts';

/** A ban or a member as it was read. It names a player, so it is shown and never stored. */
export interface FirstRow extends Pick<ReadBan, 'line' | 'identifierType' | 'identifierValue' | 'expiresAt'> {
  name: string | null;
  lifted: boolean;
  reason: string | null;
  group: string | null;
}

const ROWS_SHOWN = 3;
const TEXT_LENGTH = 100;

function firstRow(row: ReadBan | ReadMember): FirstRow {
  const { line, identifierType, identifierValue, expiresAt, name } = row;
  const shared = {
    line,
    identifierType,
    identifierValue,
    expiresAt,
    name: name ? shorten(name, TEXT_LENGTH) : null,
  };
  return 'group' in row
    ? { ...shared, lifted: false, reason: null, group: shorten(row.group, TEXT_LENGTH) }
    : { ...shared, lifted: row.status === 'lifted', reason: shorten(row.reason, TEXT_LENGTH), group: null };
}

export function firstRowsOf({ bans, members }: ReadResult): FirstRow[] {
  const rows = [...bans.slice(0, ROWS_SHOWN), ...members.slice(0, ROWS_SHOWN)];
  return rows.map(firstRow).sort((a, b) => a.line - b.line);
}
