import { DAY, HOUR, later, MINUTE } from './clock.ts';
import { invalid } from './errors.ts';
import { oneLine, shorten } from './text.ts';

const UNITS: [pattern: RegExp, ms: number, months: number][] = [
  [/^(m|mins?|minutes?)$/, MINUTE, 0],
  [/^(h|hrs?|hours?)$/, HOUR, 0],
  [/^(d|days?)$/, DAY, 0],
  [/^(w|wks?|weeks?)$/, 7 * DAY, 0],
  [/^(mos?|months?)$/, 0, 1],
  [/^(y|yrs?|years?)$/, 0, 12],
];
const PART = /(\d+(?:\.\d+)?)\s*([a-z]+)[\s,]*(?:and\s+)?/gi;
const ISO_DATE = /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d(?::\d\d(?:\.\d+)?)?) ?(Z|UTC|[+-]\d\d:\d\d)?)?$/i;
const EXAMPLES = 'Try 30m, 12h, 7d, 2w, 6mo, 1y, a date such as 2030-01-31, or permanent.';

/** When something that lasts `typed` from `now` ends. Null is never. A date with no zone is UTC. */
export function parseEnd(typed: string | undefined, now: Date, field = 'duration'): Date | null {
  const text = tidy(typed ?? '');
  if (/^(|0|perm|perma|permanent(ly)?|forever|never)$/i.test(text)) return null;
  if (/^\d+$/.test(text)) {
    throw invalid(field, `${text} what: minutes, hours or days? Write ${text}m, ${text}h or ${text}d.`);
  }
  refuseCapitalM(text, field);
  const end = ISO_DATE.test(text) ? parseDate(text) : addLength(text, now);
  if (!end) throw invalid(field, `"${text}" is not a length of time. ${EXAMPLES}`);
  return requireFuture(end, now, field);
}

export function requireFuture(end: Date, now: Date, field: string): Date {
  if (end <= now) throw invalid(field, 'That ends in the past. Give a later end, or make it permanent.');
  if (!(end.getUTCFullYear() < 9_000)) throw invalid(field, 'That is too far off. Make it permanent.');
  return end;
}

/** The moment that lies `typed` before `now`, or the date that it names. */
export function parsePast(typed: string, now: Date, field: string): Date {
  const text = tidy(typed);
  refuseCapitalM(text, field);
  const time = ISO_DATE.test(text) ? parseDate(text) : addLength(text, now, -1);
  if (time && time.getUTCFullYear() > 0) return time;
  throw invalid(
    field,
    `"${text}" is not a time. Try 12h or 7d for that long ago, or a date such as 2030-01-31.`,
  );
}

/** Longer text is no length of time, and cut short it leaves room for the advice in the error that quotes it. */
function tidy(typed: string): string {
  return shorten(oneLine(typed), 80);
}

/** `1M` is a month in Squad, and a minute elsewhere. */
function refuseCapitalM(text: string, field: string): void {
  const count = /(\d+)\s*M(?![A-Za-z])/.exec(text)?.[1];
  if (!count) return;
  throw invalid(
    field,
    `Is ${count}M months or minutes? Write ${count}mo for months, or ${count}m for minutes.`,
  );
}

function parseDate(text: string): Date | undefined {
  const [, day, time = '00:00', zone = 'Z'] = ISO_DATE.exec(text) ?? [];
  const date = new Date(`${day}T${time}${/^[+-]/.test(zone) ? zone : 'Z'}`);
  // JavaScript reads 30 February as 2 March.
  const exists =
    !Number.isNaN(date.getTime()) && new Date(`${day}T00:00Z`).toISOString().startsWith(`${day}`);
  return exists ? date : undefined;
}

function addLength(text: string, now: Date, sign = 1): Date | undefined {
  if (!text || text.replace(PART, '')) return undefined;
  let ms = 0;
  let months = 0;
  for (const [, count, word = ''] of text.matchAll(PART)) {
    const unit = UNITS.find(([pattern]) => pattern.test(word.toLowerCase()));
    if (!unit) return undefined;
    ms += Number(count) * unit[1];
    months += Number(count) * unit[2];
  }
  return Number.isInteger(months) ? later(addMonths(now, sign * months), sign * ms) : undefined;
}

/** A month from 31 January is the end of February. */
function addMonths(time: Date, months: number): Date {
  const result = new Date(time);
  result.setUTCMonth(result.getUTCMonth() + months);
  if (result.getUTCDate() !== time.getUTCDate()) result.setUTCDate(0);
  return result;
}
