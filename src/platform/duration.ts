import { DAY, HOUR, later, MINUTE } from './clock.ts';
import { invalid, Question } from './errors.ts';
import { oneLine, plural, shorten } from './text.ts';

const UNITS: [pattern: RegExp, ms: number, months: number][] = [
  [/^(m|mins?|minutes?)$/, MINUTE, 0],
  [/^(h|hrs?|hours?)$/, HOUR, 0],
  [/^(d|days?)$/, DAY, 0],
  [/^(w|wks?|weeks?)$/, 7 * DAY, 0],
  [/^(mos?|mths?|months?)$/, 0, 1],
  [/^(y|yrs?|years?)$/, 0, 12],
];
const PART = /(\d+(?:\.\d+)?)\s*([a-z]+)[\s,]*(?:and\s+)?/gi;
const BARE_M = /(?<=\d\s*)m(?![a-z])/gi;
const PERMANENT = /^(|0|perm|perma|permanent(ly)?|forever|never)$/i;
const ISO_DATE = /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d(?::\d\d(?:\.\d+)?)?) ?(Z|UTC|[+-]\d\d:\d\d)?)?$/i;
const EXAMPLES = 'Try 30min, 12h, 7d, 2w, 6mo, 1y, a date such as 2030-01-31, or permanent.';

/** When something that lasts `typed` from `now` ends. Null is never. A date with no zone is UTC. */
export function parseEnd(typed: string | undefined, now: Date, field = 'duration'): Date | null {
  const text = tidy(typed ?? '');
  if (PERMANENT.test(text)) return null;
  const count = /^\+? ?(\d+)$/.exec(text)?.[1];
  if (count) {
    throw new Question(
      field,
      `${text} what: minutes, hours or days? Write ${text}m, ${text}h or ${text}d.`,
      ['minutes', 'hours', 'days'].map((unit) => ({ label: `${count} ${unit}`, value: `${text} ${unit}` })),
    );
  }
  if (hasDoubtfulM(text)) throw monthsOrMinutes(text, field);
  const end = ISO_DATE.test(text) ? parseDate(text) : addLength(text.replace(/^\+ ?/, ''), now);
  if (!end) throw invalid(field, `"${text}" is not a length of time. ${EXAMPLES}`);
  return requireFuture(end, now, field);
}

/** Whether it is a length to add, such as `+30d`. */
export function isExtension(typed: string | undefined): boolean {
  return tidy(typed ?? '').startsWith('+');
}

/** As `parseEnd`, for something that may be running already: `+30d` counts from its end, and never ends one. */
export function parseNewEnd(
  typed: string | undefined,
  now: Date,
  running: { expiresAt: Date | null } | undefined,
): Date | null {
  const fromNow = parseEnd(typed, now);
  if (!running || !isExtension(typed)) return fromNow;
  return running.expiresAt && (running.expiresAt > now ? parseEnd(typed, running.expiresAt) : fromNow);
}

export function requireFuture(end: Date, now: Date, field: string): Date {
  if (end <= now) throw invalid(field, 'That ends in the past. Give a later end, or make it permanent.');
  if (!(end.getUTCFullYear() < 9_000)) throw invalid(field, 'That is too far off. Make it permanent.');
  return end;
}

/** The moment that lies `typed` before `now`, or the date that it names. */
export function parsePast(typed: string, now: Date, field: string): Date {
  const text = tidy(typed);
  if (hasDoubtfulM(text)) throw monthsOrMinutes(text, field);
  const time = ISO_DATE.test(text) ? parseDate(text) : addLength(text, now, -1);
  if (time && time.getUTCFullYear() > 0) return time;
  throw invalid(
    field,
    `"${text}" is not a time. Try 12h or 7d for that long ago, or a date such as 2030-01-31.`,
  );
}

/** Whether it reads as a length, or as permanent, once any doubt about an `m` is settled. */
export function isLength(typed: string): boolean {
  const text = tidy(typed);
  return text !== '' && (PERMANENT.test(text) || addLength(text, new Date(0)) !== undefined);
}

/** In the largest unit that fits, so that it can be typed again. */
export function minutesText(minutes: number): string {
  if (minutes % (24 * 60) === 0) return plural(minutes / (24 * 60), 'day');
  return minutes % 60 === 0 ? plural(minutes / 60, 'hour') : plural(minutes, 'minute');
}

/** Longer text is no length of time, and cut short it leaves room for the advice in the error that quotes it. */
function tidy(typed: string): string {
  // A phone ends the text with a full stop after two spaces.
  return shorten(oneLine(typed.normalize('NFKC')).replace(/(?<=[a-z])\.$/i, ''), 80);
}

/** `1M` is a month in Squad. A small `m` is in doubt where months would stand: `1y 6m`, `1m 2w`, but not `1h 6m`. */
export function hasDoubtfulM(text: string): boolean {
  if (/\d\s*M(?![A-Za-z])/.test(text)) return true;
  const parts = [...text.matchAll(PART)];
  const units = parts.map(([, , word = '']) => word.toLowerCase());
  return units.some((unit, at) => {
    const [before = '', after = ''] = [units[at - 1], units[at + 1]];
    if (unit !== 'm' || (before.startsWith('h') && !after)) return false;
    if (units.some((other) => other.startsWith('y'))) return true;
    return Number(parts[at]?.[1]) <= 24 && (/^[wdhm]/.test(after) || before.startsWith('w'));
  });
}

/** A lone `1m` or `6m`. To a program it is minutes, but people count so few minutes in fives, and may mean months. */
export function isFewM(typed: string): boolean {
  return /^\+? ?([1-46-9]|1[128]|24|36) ?m$/.test(tidy(typed));
}

/** For what a person typed, who can be asked. */
export function askAboutFewM(typed: string | undefined, field = 'duration'): void {
  if (typed && isFewM(typed)) throw monthsOrMinutes(typed, field);
}

/** Writes out each bare `m`. */
export function spellM(text: string, unit: 'mo' | 'min'): string {
  return text.replace(BARE_M, unit);
}

export function monthsOrMinutes(typed: string, field: string): Question {
  const text = tidy(typed);
  const [months, minutes] = [spellM(text, 'mo'), spellM(text, 'min')];
  const doubted = /[\d.]+\s*m(?![a-z])/i.exec(text)?.[0];
  return new Question(
    field,
    `Is ${doubted} months or minutes? Write ${months} for months, or ${minutes} for minutes.`,
    [
      { label: `Months: ${months}`, value: months },
      { label: `Minutes: ${minutes}`, value: minutes },
    ],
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
