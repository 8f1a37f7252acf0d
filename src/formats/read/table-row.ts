import { readPermissions } from '../../../adapters/file-formats.ts';
import { type Identifier, isGameId, quoted } from '../../identifiers/parse.ts';
import { MEMBER_SOURCES } from '../json-export.ts';
import type { Collector } from './collector.ts';
import { type DateRules, parseDate, parseLength } from './dates.ts';
import { type Field, headingKey } from './headings.ts';
import { parseId, parseIdCell } from './id-cell.ts';
import type { ReadBan } from './result.ts';
import { fillTemplate } from './template.ts';

export interface TableRow {
  line: number;
  ids: Identifier[];
  /** Undefined for an empty cell, and for a column that the table lacks. */
  cell(field: Field): string | undefined;
  dates: DateRules;
  out: Collector;
}

const YES = /^(?:true|yes|y|x|1|ja|wahr|oui|si|да)$/;
const NO = /^(?:false|no|n|0|nein|falsch|non|нет|)$/;
const STATUSES: [RegExp, ReadBan['status']][] = [
  [/^(?:active|aktiv|banned|enabled|perm|permanent|temp|temporary)$/, 'active'],
  [/^(?:expired|abgelaufen|served|ended)$/, 'expired'],
  [
    /^(?:lifted|unbanned|revoked|removed|deleted|pardoned|overturned|cancell?ed|inactive|disabled|entbannt)$/,
    'lifted',
  ],
];

function isYes(cell: string | undefined): boolean {
  return YES.test(headingKey(cell ?? ''));
}

/** A date that only adds to the record: the row stands without it. */
function recordedDate({ line, cell, dates, out }: TableRow, field: Field): Date | undefined {
  const text = cell(field);
  const parsed = text === undefined ? undefined : parseDate(text, dates);
  if (parsed?.ok !== false) return parsed?.date ?? undefined;
  out.problem(line, `${parsed.problem} The row is read without this date.`, parsed.option);
  return undefined;
}

/** Undefined, with a problem reported, if the row does not say clearly. */
function endOf({ line, cell, dates, out }: TableRow, start: Date | undefined): Date | null | undefined {
  const expires = cell('expires');
  const parsed = expires === undefined ? parseLength(cell('length') ?? '', start) : parseDate(expires, dates);
  if (parsed.ok) return parsed.date;
  out.problem(line, parsed.problem, parsed.option);
  return undefined;
}

/** Any sign that a ban was lifted outranks every sign that it was not. */
function statusOf({ line, cell, out }: TableRow, expiresAt: Date | null): ReadBan['status'] | 'unclear' {
  const [written, active] = [cell('status'), cell('active')];
  const status = written && STATUSES.find(([pattern]) => pattern.test(headingKey(written)))?.[1];
  const marks = [cell('lifted'), cell('liftedAt'), cell('liftedBy')].map((mark) => headingKey(mark ?? ''));
  if (status === 'lifted' || marks.some((mark) => !NO.test(mark) && !/^(?:null|na)$/.test(mark)))
    return 'lifted';
  if (status === 'expired' && expiresAt) return status;
  if (active && NO.test(headingKey(active))) return 'lifted';
  const unclear = written && status !== 'active' ? written : active && !isYes(active) && active;
  if (!unclear) return status || undefined;
  const advice = 'Write active or lifted, or expired with the date that it ended.';
  out.problem(line, `${quoted(unclear)} does not say whether this row still holds. ${advice}`);
  return 'unclear';
}

export function readBanRow(row: TableRow): void {
  const { line, ids, cell, out } = row;
  const bannedAt = recordedDate(row, 'bannedAt');
  const expiresAt = endOf(row, bannedAt);
  if (expiresAt === undefined) return;
  const status = statusOf(row, expiresAt);
  if (status === 'unclear') return;
  const [covers, shadow, reason = ''] = [cell('covers'), cell('shadow'), cell('reason')];
  out.ban(ids, {
    line,
    expiresAt,
    // Only our own export has a shadow column, and in it braces are just text.
    reason: shadow === undefined ? fillTemplate(reason, expiresAt) : reason,
    name: cell('name'),
    note: cell('note'),
    evidence: cell('evidence')?.split('\n'),
    scope: cell('scope')?.toUpperCase(),
    shadow: shadow === undefined ? undefined : isYes(shadow),
    bannedAt,
    createdById: cell('createdBy'),
    status,
    liftedAt: recordedDate(row, 'liftedAt'),
    liftedById: cell('liftedBy'),
    liftReason: cell('liftReason'),
    covers: covers === undefined ? undefined : out.accept(line, parseIdCell(covers)).filter(isGameId),
  });
}

export function readGroupRow({ line, cell, out }: TableRow, name: string): void {
  const { permissions, problem } = readPermissions(cell('permissions') ?? '');
  const active = cell('groupActive');
  if (problem) out.problem(line, problem);
  out.group({
    line,
    name,
    permissions,
    scope: cell('scope')?.toUpperCase(),
    active: active === undefined ? undefined : isYes(active),
  });
}

export function readMemberRow(row: TableRow, group: string): void {
  const { line, ids, cell, out } = row;
  const expiresAt = endOf(row, cell('length') ? recordedDate(row, 'bannedAt') : undefined);
  if (expiresAt === undefined) return;
  const status = statusOf(row, expiresAt);
  if (status === 'lifted')
    out.problem(line, 'This row is marked as ended, so it is left out. Add it by hand if need be.');
  if (status === 'lifted' || status === 'unclear') return;
  const discord = parseId(cell('discord') ?? '', 'discord_id');
  const account = [...ids, ...(discord.ok ? [discord.identifier] : [])].find(
    ({ type }) => type === 'discord_id',
  );
  out.member(ids, {
    line,
    group,
    expiresAt,
    name: cell('name'),
    discordId: account?.value,
    source: MEMBER_SOURCES.find((source) => source === cell('source')?.toLowerCase()),
  });
}
