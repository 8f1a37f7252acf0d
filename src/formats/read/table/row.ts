import { readPermissions } from '../../../../adapters/file-formats.ts';
import { type Identifier, isGameId, quoted } from '../../../identifiers/parse.ts';
import { MEMBER_SOURCES } from '../../json-export.ts';
import { type ParsedDate, parseDate } from '../dates.ts';
import { parseId, parseIdCell } from '../id-cell.ts';
import type { Reading } from '../reading.ts';
import type { ReadBan } from '../result.ts';
import { fillTemplate } from '../template.ts';
import { isBlank, stateOf } from '../words.ts';
import type { Field } from './headings.ts';
import type { Standing } from './standing.ts';

export interface TableRow {
  ids: Identifier[];
  /** Undefined for an empty cell, and for a column that the table lacks. */
  cell(field: Field): string | undefined;
  standing: Standing;
  end(start: Date | undefined): ParsedDate;
  reading: Reading;
}

/** The fields that each reader below uses, besides those of `standing.ts`. */
export const BAN_FIELDS: readonly Field[] = [
  'type',
  'name',
  'expires',
  'length',
  'bannedAt',
  'reason',
  'note',
  'evidence',
  'scope',
  'shadow',
  'guildBan',
  'createdBy',
  'liftReason',
  'mistake',
  'uncounted',
  'covers',
];
export const MEMBER_FIELDS: readonly Field[] = ['type', 'name', 'expires', 'length', 'discord', 'source'];
export const GROUP_FIELDS: readonly Field[] = ['permissions', 'scope', 'groupActive'];

function isYes(cell: string): boolean {
  const state = stateOf(cell);
  return state === 'yes' || state === 'x';
}

/** A date that only adds to the record: the row stands without it. */
function recordedDate(
  { cell, reading: { dates, out, meaningOf } }: TableRow,
  field: Field,
): Date | undefined {
  const text = cell(field);
  if (text === undefined || (field === 'liftedAt' && stateOf(text))) return undefined;
  const parsed = parseDate(meaningOf(text) ?? text, dates);
  if (parsed.ok) return parsed.date ?? undefined;
  out.note(out.line, { ...parsed, message: `${parsed.message} The row is read without this date.` });
  return undefined;
}

/** Undefined, with a problem reported, if the row is left out. */
function termOf(
  row: TableRow,
  start: Date | undefined,
): { expiresAt: Date | null; status: ReadBan['status'] } | undefined {
  const {
    standing,
    reading: { out },
  } = row;
  if (standing.doubt) return void out.problem(standing.doubt);
  const { verdict, because } = standing;
  if (verdict === 'never')
    return void out.leaveOut({ message: `${because} says that this row does not hold, so it is left out.` });
  const end = row.end(start);
  if (!end.ok) return void out.problem(end);
  if (!end.date && (verdict === 'temporary' || verdict === 'expired')) {
    const message = `${because} says that this has an end, and the row gives none. Add the date, or use the values option to make that word mean lifted or permanent.`;
    return void out[verdict === 'expired' ? 'leaveOut' : 'problem']({ message, option: 'values' });
  }
  const ended = verdict === 'expired' ? verdict : (verdict === 'lifted' || verdict === 'unban') && 'lifted';
  return { expiresAt: end.date, status: ended || (verdict === 'silent' ? undefined : 'active') };
}

export function readBanRow(row: TableRow): void {
  const {
    ids,
    cell,
    standing,
    reading: { out, now },
  } = row;
  const scope = cell('scope')?.toUpperCase();
  const isUnban = !standing.doubt && standing.verdict === 'unban';
  if (isUnban) {
    out.unban(ids, scope);
    return;
  }
  const bannedAt = recordedDate(row, 'bannedAt');
  const term = termOf(row, bannedAt);
  if (!term) return;
  const [covers, shadow, reason = ''] = [cell('covers'), cell('shadow'), cell('reason')];
  // Only our own export has a shadow column.
  const isOurs = shadow !== undefined;
  const liftedAt = recordedDate(row, 'liftedAt');
  // Under "Unbanned on", a day still to come is when the ban will end.
  const liftsLater = !isOurs && liftedAt && liftedAt > now && !term.expiresAt;
  const expiresAt = liftsLater ? liftedAt : term.expiresAt;
  out.ban(ids, {
    expiresAt,
    reason: isOurs ? reason : fillTemplate(reason, expiresAt, bannedAt),
    name: cell('name'),
    note: cell('note'),
    evidence: cell('evidence')?.split('\n'),
    scope,
    shadow: isOurs ? isYes(shadow) : undefined,
    discord: isOurs ? isYes(cell('guildBan') ?? '') : undefined,
    bannedAt,
    createdById: cell('createdBy'),
    status: liftsLater ? undefined : term.status,
    liftedAt: liftsLater ? undefined : liftedAt,
    liftedById: cell('liftedBy'),
    liftReason: cell('liftReason'),
    ...(isYes(cell('mistake') ?? '') && { mistake: true }),
    ...(isYes(cell('uncounted') ?? '') && { uncounted: true }),
    covers: covers === undefined ? undefined : out.accept(parseIdCell(covers).ids).filter(isGameId),
  });
}

export function readGroupRow({ cell, reading: { out } }: TableRow, name: string): void {
  const { permissions, problem } = readPermissions(cell('permissions') ?? '');
  const active = cell('groupActive');
  if (problem) out.note(out.line, { message: problem });
  out.group({
    name,
    permissions,
    scope: cell('scope')?.toUpperCase(),
    active: active === undefined ? undefined : isYes(active),
  });
}

/** Whether a role such as Banned or Former admin says that the player has none. */
function isNoRole(role: string): boolean {
  const state = stateOf(role);
  const ended =
    state === 'banned' ||
    state === 'lifted' ||
    state === 'expired' ||
    state === 'refused' ||
    state === 'pending' ||
    state === 'no';
  return ended || /^(?:ex[- ]|former|retired|applicant)/i.test(role);
}

export function readMemberRow(row: TableRow): void {
  const {
    ids,
    cell,
    reading: { out, now, options, meaningOf },
  } = row;
  const written = cell('group') ?? cell('role');
  const meant = written && meaningOf(written);
  const group = options.group ?? meant ?? written;
  const isDefined = cell('permissions') ?? cell('groupActive');
  if (!group || (!isDefined && isBlank(group))) {
    out.problem({
      message: 'This row names no group. Fill it in, or set the group option.',
      option: 'group',
    });
    return;
  }
  if (written && !isDefined && !meant && isNoRole(written)) {
    const message = `${quoted(written)} may mean that they are no member, so the row is left out. To add them, set the values option to "${written.slice(0, 40)}=" and a group.`;
    out.leaveOut({ message, option: 'values' });
    return;
  }
  const term = termOf(row, cell('length') ? recordedDate(row, 'bannedAt') : undefined);
  if (!term) return;
  const { expiresAt, status } = term;
  if (status === 'lifted' || (status === 'expired' && expiresAt && expiresAt > now)) {
    out.leaveOut({ message: 'This row is marked as ended, so it is left out. Add it by hand if need be.' });
    return;
  }
  const discord = parseId(cell('discord') ?? '', { type: 'discord_id' });
  const account = [...ids, ...(discord.ok ? [discord.identifier] : [])].find(
    ({ type }) => type === 'discord_id',
  );
  out.member(ids, {
    group,
    expiresAt,
    name: cell('name'),
    discordId: account?.value,
    source: MEMBER_SOURCES.find((source) => source === cell('source')?.toLowerCase()),
  });
}
