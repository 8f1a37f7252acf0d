/** Asks about what a table does not make clear, and that could change who is banned, whether, or until when. */

import { quoted } from '../../../identifiers/parse.ts';
import { meansPermanent, parseDate } from '../dates.ts';
import { lengthMs, mentionsDate, mentionsLength } from '../lengths.ts';
import type { Reading } from '../reading.ts';
import { isRole, namesBans, namesMembers } from '../remarks.ts';
import { type Doubt, Refusal } from '../result.ts';
import type { Columns } from './columns.ts';
import type { Table } from './shape.ts';
import { type Column, labelOf, nameOf } from './survey.ts';

const STATE_HEADING = /status|unban|pardon|approv(?!edby)|\bstate\b/i;
const LENGTH_HEADING = /durat|length|period|expir|until|remaining|time ?left|^(?:time|term|hours)$/i;
const SIGN_UP =
  /permission|access level|immunity|e-?mail|donat|patreon|payment|\bapply|\bjoin\b|\b(?:what is|what's|enter) your\b/i;

function question(column: Column, what: string, meanings: string): Doubt {
  const example = column.sample[0]?.cell ?? '';
  const message =
    `Column ${nameOf(column)} holds ${what} such as ${quoted(example)}, and it is not clear what they mean. ` +
    `Set the columns option to "${labelOf(column)}=" and one of ${meanings} or ignore.`;
  return { message, option: 'columns' };
}

function holdsRoles({ sample }: Column): boolean {
  return sample.length > 0 && sample.filter(({ cell }) => isRole(cell)).length * 2 >= sample.length;
}

function holdsStates({ heading, sample, states, field }: Column, asBans: boolean): boolean {
  if (sample.every(({ cell }) => /^\d+$/.test(cell))) {
    return (
      (sample.length === 2 && states.every(Boolean) && !/id$/i.test(heading)) ||
      (sample.length > 0 && STATE_HEADING.test(heading))
    );
  }
  const confirms = states.every(
    (state) => state === 'active' || state === 'permanent' || (asBans && state === 'banned'),
  );
  if (confirms) return false;
  if (states.filter(Boolean).length * 2 >= sample.length) return true;
  // A form's yes and no may be in a language that we do not know.
  const isPoll =
    /[?？]$/.test(heading) && sample.length === 2 && sample.every(({ cell }) => /^\p{L}{1,5}$/u.test(cell));
  return (
    !field && (isPoll || (STATE_HEADING.test(heading) && !sample.some(({ cell }) => mentionsDate(cell))))
  );
}

function firstTime({ heading, sample }: Column): Column['sample'][number] | undefined {
  const isTime = (cell: string): boolean =>
    cell.length < 40 && (mentionsDate(cell) || lengthMs(cell) !== undefined || mentionsLength(cell));
  const hinted =
    LENGTH_HEADING.test(heading) || sample.some(({ cell }) => /^perm/i.test(cell) && meansPermanent(cell));
  // Days from 2020 to 2036, as a spreadsheet counts them. Ticket numbers are seldom all in that range.
  const areDays = sample.every(({ cell }) => /^4[4-9]\d{3}(?:[.,]\d+)?$/.test(cell));
  return sample.find(({ cell }) => areDays || isTime(cell) || (hinted && /^[1-9][^:]*$/.test(cell)));
}

/** A start that is still to come, in a table with no end, is more likely the end. */
function startInFuture({ at }: Columns, { dates, now }: Reading): Doubt | undefined {
  const soon = new Date(now.getTime() + 2 * 86_400_000);
  for (const column of at.bannedAt ?? []) {
    const sample = column.sample.filter(({ cell }) => {
      const parsed = parseDate(cell, { ...dates, order: dates.order ?? 'dmy' });
      return parsed.ok && parsed.date !== null && parsed.date > soon;
    });
    if (!column.chosen && sample.length > 0)
      return question({ ...column, sample }, 'dates to come', 'expires, created');
  }
  return undefined;
}

/** Notes the lesser doubts, and gives the one for which no row can be read. */
export function askAboutColumns(
  table: Table,
  columns: Columns,
  unused: Column[],
  asBans: boolean,
  reading: Reading,
): Doubt | undefined {
  const { options, out } = reading;
  const hasEnd = Boolean(columns.at.expires ?? columns.at.length);
  const line = Math.max(1, table.header.line);
  const doubts: Doubt[] = [];
  for (const column of unused.filter(({ chosen, field }) => !chosen && (!field || field === 'other'))) {
    const time = column.field ? undefined : firstTime(column);
    if (time) {
      const doubt = question(
        { ...column, sample: [time] },
        'times',
        'expires, created, length, days, minutes, lifted',
      );
      // Passing over the only end that the table has would make every row permanent.
      if (!hasEnd && mentionsDate(time.cell)) throw new Refusal(doubt.message, time.line, doubt.option);
      if (hasEnd) out.note(line, { ...doubt, message: `${doubt.message} The rows are read without it.` });
      else doubts.push(doubt);
    } else if (holdsStates(column, asBans)) {
      doubts.push(
        question(
          column,
          'answers',
          'active (yes means that the row holds), lifted (yes means that it does not), status',
        ),
      );
    } else if (!column.field && asBans && options.kind !== 'bans' && holdsRoles(column)) {
      doubts.push(question(column, 'roles', 'group'));
    } else if (
      !column.field &&
      options.column === undefined &&
      column.found.size > 0 &&
      column.sample.every(({ cell }) => !cell.includes(' '))
    ) {
      out.note(line, question(column, 'more ids', 'player'));
    }
  }
  const [first, ...others] = [...doubts, (hasEnd ? undefined : startInFuture(columns, reading)) ?? []].flat();
  for (const other of others) out.note(line, other);
  return first;
}

/** Whether the rows are bans, and any doubt that they are. */
export function kindOf(
  { title, header }: Table,
  { at }: Columns,
  { options }: Reading,
): { asBans: boolean; doubt?: Doubt } {
  if (options.group !== undefined) return { asBans: false };
  if (options.kind === 'bans') return { asBans: true };
  const words = `${title} ${header.cells.join(' ')}`;
  const saysBans =
    namesBans(title) ||
    header.cells.some(
      (heading, index) => namesBans(heading) && !at.banned?.some((column) => column.index === index),
    );
  const chosen = at.group?.some((column) => column.chosen);
  if (chosen || (!at.reason && (at.group || (at.role && !saysBans)))) return { asBans: false };
  const message =
    'This looks like a whitelist, not a ban list. Set the group option to the group it is for, or kind to bans.';
  if (!at.reason && /white ?list|\bvip\b|\breserved?\b|permissions/i.test(words) && !/\bban/i.test(words)) {
    throw new Refusal(message, Math.max(1, header.line), 'group');
  }
  const hasRoles = [...(at.role ?? []), ...(at.group ?? [])].some(holdsRoles);
  const isForm = !at.reason && (at.approved || SIGN_UP.test(words));
  const isAppeals = at.approved && /appeal|unban/i.test(words);
  const doubted = isAppeals || (!saysBans && (hasRoles || isForm || namesMembers(title)));
  return { asBans: true, ...(doubted && { doubt: { message, option: 'group' } }) };
}
