import { quoted } from '../../identifiers/parse.ts';
import type { ReadOptions } from './options.ts';
import type { Doubt } from './result.ts';
import { DAY_MS, offsetMs, type Zone } from './zone.ts';

export interface DateRules {
  order: ReadOptions['dates'];
  zone: Zone;
}

/** A null date is permanent. */
export type ParsedDate = { ok: true; date: Date | null } | ({ ok: false } & Doubt);

type Day = [year: number, month: number, day: number];

const LAST_MS = Date.UTC(9999, 11, 31, 23, 59, 59, 999);
export const SPREADSHEET_EPOCH_MS = Date.UTC(1899, 11, 30);
const PERMANENT =
  /^(?:|0|-1|[-–—∞]|n\/a|null|\\n|none|never|no expiry|forever|lifetime|indefinite(?:ly)?|infinite|unlimited|perma?(?: ?ban)?|permanent(?:e|ly| ban)?|nie(?:mals)?|dauerhaft|unbegrenzt|jamais|définitif|nooit|nigdy|na zawsze|nunca|永久|навсегда|никогда|0000-00-00(?: 00:00:00)?)\.?$/;
const TIME =
  /(?:t|,? (?:at |- )?)(\d\d?):(\d\d)(?::(\d\d)(?:[.,](\d+))?)? ?([ap])?(?:\.?m\.?)? ?(z|(?:utc|gmt)? ?[+-]\d\d?(?::?\d\d)?|utc|gmt)?(?: \([a-z ]+\))?$/;
const YEAR_FIRST = /^(\d{4})(?:[-/.年] ?(\d\d?)[-/.月] ?(\d\d?)[.日]?|(\d\d)(\d\d))$/;
const YEAR_LAST = /^(\d\d?)([-/.]) ?(\d\d?)\2 ?(\d{4}|\d\d)\.?$/;
const WEEKDAY = /^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? /;
const DAY_THEN_NAME = /^(\d\d?)(?:st|nd|rd|th)?[ ./-]*(?:of |de )?(\p{L}+)[ .,/-]*(?:de )?(\d{4}|\d\d)$/u;
const NAME_THEN_DAY = /^(\p{L}+)[ ./-]*(\d\d?)(?:st|nd|rd|th)?[ ,/-]+(\d{4})$/u;

let months: Map<string, number> | undefined;

function monthNumber(name: string): number {
  months ??= new Map(
    ['pt', 'it', 'es', 'fr', 'nl', 'pl', 'ru', 'de', 'en-GB', 'en-US'].flatMap((locale) =>
      (['long', 'short'] as const).flatMap((month) => {
        const format = new Intl.DateTimeFormat(locale, { month, day: 'numeric', timeZone: 'UTC' });
        return Array.from({ length: 12 }, (_, index): [string, number] => {
          const part = format.formatToParts(Date.UTC(2000, index)).find(({ type }) => type === 'month');
          return [(part?.value ?? '').toLowerCase().replace('.', ''), index + 1];
        });
      }),
    ),
  );
  return months.get(name) ?? Number.NaN;
}

export function plain(text: string): string {
  return text.slice(0, 100).normalize('NFKC').toLowerCase().replace(/\s+/g, ' ').trim();
}

export function meansPermanent(text: string): boolean {
  return PERMANENT.test(plain(text));
}

function fullYear(year = ''): number {
  return Number(year) + (year.length === 2 ? 2000 : 0);
}

function orderShownBy(first: number, second: number): ReadOptions['dates'] {
  if (first > 12 === second > 12) return undefined;
  return first > 12 ? 'dmy' : 'mdy';
}

/** The order of day and month that a file's dates show, if they show one and only one. */
export function orderOf(texts: Iterable<string>): ReadOptions['dates'] {
  const orders = new Set<ReadOptions['dates']>();
  for (const text of texts) {
    const [, first, second] = /^(\d\d?)[-/](\d\d?)[-/]\d\d/.exec(text) ?? [];
    if (first) orders.add(orderShownBy(Number(first), Number(second)));
  }
  orders.delete(undefined);
  return orders.size === 1 ? [...orders][0] : undefined;
}

function parseDay(text: string, chosen: ReadOptions['dates']): Day | 'ambiguous' | undefined {
  const iso = YEAR_FIRST.exec(text);
  if (iso) return [Number(iso[1]), Number(iso[2] ?? iso[4]), Number(iso[3] ?? iso[5])];
  const numeric = YEAR_LAST.exec(text);
  if (numeric) {
    const [first, second, year] = [Number(numeric[1]), Number(numeric[3]), fullYear(numeric[4])];
    // No country writes the month first with dots.
    const evident = numeric[2] === '.' || first === second || first > 12 ? 'dmy' : undefined;
    const order = orderShownBy(first, second) ?? evident ?? chosen;
    if (!order) return 'ambiguous';
    return order === 'dmy' ? [year, second, first] : [year, first, second];
  }
  const dayFirst = DAY_THEN_NAME.exec(text);
  if (dayFirst) return [fullYear(dayFirst[3]), monthNumber(dayFirst[2] ?? ''), Number(dayFirst[1])];
  const nameFirst = NAME_THEN_DAY.exec(text);
  return nameFirst
    ? [Number(nameFirst[3]), monthNumber(nameFirst[1] ?? ''), Number(nameFirst[2])]
    : undefined;
}

function timeOfDayMs(time: RegExpExecArray | null): number {
  const [, hours = 0, minutes = 0, seconds = 0, fraction = '', half] = time ?? [];
  if (Number(hours) > (half ? 12 : 23) || Number(minutes) > 59 || Number(seconds) > 59) return Number.NaN;
  const hour = half ? (Number(hours) % 12) + (half === 'p' ? 12 : 0) : Number(hours);
  return (
    ((hour * 60 + Number(minutes)) * 60 + Number(seconds)) * 1000 +
    Number(fraction.padEnd(3, '0').slice(0, 3))
  );
}

/** Null, which is permanent, past the year 9999. */
export function moment(ms: number): Date | null {
  return ms > LAST_MS ? null : new Date(ms);
}

/** Unix time in seconds, or in the milliseconds of this century. 0, and anything past the year 9999, is permanent. */
export function fromUnixTime(time: number): Date | null {
  return time === 0 ? null : moment(time >= 1e12 && time < 4.2e12 ? time : time * 1000);
}

function parseNumber(text: string, zone: Zone): Date | null | undefined {
  const unix = /^(?:(\d{9,19})(?:\.\d+)?|<t:(\d{9,11})(?::\w)?>)$/.exec(text);
  if (unix) return fromUnixTime(Number(unix[1] ?? unix[2]));
  // A spreadsheet's count of days, from 2009 to 2119.
  if (!/^[4-7]\d{4}(?:[.,]\d+)?$/.test(text)) return undefined;
  const seconds = Math.round((Number(text.replace(',', '.')) * DAY_MS) / 1000);
  return new Date(zone(SPREADSHEET_EPOCH_MS + seconds * 1000));
}

export function parseDate(written: string, { order, zone }: DateRules): ParsedDate {
  const text = plain(written);
  const simple = PERMANENT.test(text) ? null : parseNumber(text, zone);
  if (simple !== undefined) return { ok: true, date: simple };
  const time = TIME.exec(text);
  const day = parseDay(text.slice(0, time?.index).replace(WEEKDAY, ''), order);
  if (day === 'ambiguous') {
    const message = `${quoted(written)} could have the day or the month first. Set the dates option to dmy or mdy.`;
    return { ok: false, message, option: 'dates' };
  }
  if (day) {
    const [year, month, date] = day;
    const midnight = new Date(Date.UTC(year, month - 1, date));
    const wallMs = midnight.getTime() + timeOfDayMs(time);
    // Programs write a missing date as the first day of their calendar, which may mean either never or long ago.
    if (year > 1970 && midnight.getUTCMonth() === month - 1 && !Number.isNaN(wallMs)) {
      return { ok: true, date: moment(time?.[6] ? wallMs - offsetMs(time[6]) : zone(wallMs)) };
    }
  }
  const message =
    `${quoted(written)} is not a date. Write it like 2030-12-31 or 2030-12-31 18:00, or set the values ` +
    `option, such as ${quoted(`${written}=permanent`)}.`;
  return { ok: false, message, option: 'values' };
}
