/** Reads, from all of a row's cells that bear on it, whether the row holds. */

import { quoted } from '../../../identifiers/parse.ts';
import { meansPermanent } from '../dates.ts';
import { lengthMs, mentionsDate } from '../lengths.ts';
import { holdsErrorCell } from '../lines.ts';
import type { Reading } from '../reading.ts';
import type { Doubt } from '../result.ts';
import { isBlank, type State, stateOf } from '../words.ts';
import type { Columns } from './columns.ts';
import { type Column, labelOf, nameOf } from './survey.ts';

/** Each outranks those after it. `unban` takes back an earlier row, and `never` was never a ban or a member. */
const VERDICTS = [
  'unban',
  'never',
  'lifted',
  'expired',
  'temporary',
  'permanent',
  'holds',
  'silent',
] as const;
type Verdict = (typeof VERDICTS)[number];
type Meanings = Partial<Record<State | 'blank' | 'date', Verdict>>;

const EITHER: Meanings = {
  active: 'holds',
  permanent: 'permanent',
  temporary: 'temporary',
  expired: 'expired',
  lifted: 'lifted',
};
const YES_HOLDS: Meanings = { ...EITHER, yes: 'holds', x: 'holds', no: 'lifted' };
const YES_ENDS: Meanings = {
  yes: 'lifted',
  x: 'lifted',
  lifted: 'lifted',
  date: 'lifted',
  no: 'silent',
  blank: 'silent',
};
const APPROVAL: Meanings = {
  ...YES_HOLDS,
  approved: 'holds',
  no: 'never',
  refused: 'never',
  pending: 'never',
  blank: 'never',
};

const SHARED = {
  active: YES_HOLDS,
  approved: APPROVAL,
  lifted: { ...YES_ENDS, refused: 'silent', expired: 'expired' },
  liftedAt: YES_ENDS,
  liftedBy: YES_ENDS,
  expired: {
    yes: 'expired',
    x: 'expired',
    expired: 'expired',
    no: 'silent',
    active: 'silent',
    blank: 'silent',
  },
  permanent: {
    yes: 'permanent',
    x: 'permanent',
    permanent: 'permanent',
    no: 'temporary',
    blank: 'temporary',
  },
  appeal: {
    approved: 'lifted',
    lifted: 'lifted',
    refused: 'silent',
    pending: 'silent',
    no: 'silent',
    blank: 'silent',
  },
} satisfies Record<string, Meanings>;

const FOR_BANS = {
  ...SHARED,
  status: { ...EITHER, yes: 'holds', no: 'lifted', banned: 'holds', lesser: 'never', blank: 'silent' },
  banned: { ...YES_HOLDS, banned: 'holds', no: 'never' },
  action: {
    ...EITHER,
    banned: 'holds',
    yes: 'holds',
    no: 'never',
    lifted: 'unban',
    lesser: 'never',
    blank: 'silent',
  },
} satisfies Record<string, Meanings>;

const FOR_MEMBERS: Record<keyof typeof FOR_BANS, Meanings> = {
  ...SHARED,
  status: { ...APPROVAL, x: undefined, banned: 'never', blank: 'silent' },
  banned: { yes: 'never', x: 'never', banned: 'never', no: 'silent', blank: 'silent' },
  action: { ...EITHER, yes: 'holds', no: 'never', banned: 'never', lesser: 'never', blank: 'silent' },
};

export const STATE_FIELDS = Object.keys(FOR_BANS) as (keyof typeof FOR_BANS)[];

export type Standing = { verdict: Verdict; because: string; doubt?: undefined } | { doubt: Doubt };

function verdictOf(text: string, column: Column, meanings: Meanings): Verdict | undefined {
  const { field, states } = column;
  if (isBlank(text)) {
    // Among applicants who are marked as approved, one with no mark is not.
    const awaits = field === 'status' && meanings.approved && states.includes('approved');
    return awaits ? undefined : meanings.blank;
  }
  const state = stateOf(text);
  // Beside ticks or the word yes, an x is as likely to be a cross.
  if (state === 'x' && states.includes('yes')) return undefined;
  if (state) return meanings[state];
  if (field === 'action' && lengthMs(text)) return 'temporary';
  if (holdsErrorCell(text)) return undefined;
  if (meanings.date && meansPermanent(text)) return 'silent';
  return field === 'liftedBy' || mentionsDate(text) || /^\d{5}\b/.test(text) ? meanings.date : undefined;
}

function standingOf(cell: string, column: Column, meanings: Meanings, { meaningOf }: Reading): Standing {
  const word = cell || 'blank';
  const verdict = verdictOf(meaningOf(word) ?? cell, column, meanings);
  const because = `${cell ? quoted(cell) : 'An empty cell'} in column ${nameOf(column)}`;
  if (verdict) return { verdict, because };
  const message =
    `${because} does not say whether this row holds. Set the values option to ${quoted(`${word}=yes`)} or ` +
    `${quoted(`${word}=no`)}, or columns to "${labelOf(column)}=ignore".`;
  return { doubt: { message, option: 'values' } };
}

/** Any sign that a row has ended outranks every sign that it has not, and every doubt. */
export function standingReader(
  { at }: Columns,
  asBans: boolean,
  reading: Reading,
): (cells: string[]) => Standing {
  const columns = STATE_FIELDS.flatMap((field) =>
    (at[field] ?? []).map((column) => ({
      column,
      meanings: (asBans ? FOR_BANS : FOR_MEMBERS)[field],
      known: new Map<string, Standing>(),
    })),
  );
  const rank = (standing: Standing): number =>
    standing.doubt ? VERDICTS.indexOf('expired') + 0.5 : VERDICTS.indexOf(standing.verdict);
  return (cells) => {
    let result: Standing = { verdict: 'silent', because: '' };
    for (const { column, meanings, known } of columns) {
      const cell = cells[column.index] ?? '';
      const standing = known.get(cell) ?? standingOf(cell, column, meanings, reading);
      if (known.size < 100) known.set(cell, standing);
      if (rank(standing) < rank(result)) result = standing;
    }
    return result;
  };
}
