import { quoted } from '../../identifiers/parse.ts';
import { moment, type ParsedDate, plain } from './dates.ts';
import { DAY_MS } from './zone.ts';

/** A lone `m` is missing, since people write it for both minutes and months. */
const UNITS: [RegExp, number][] = [
  [/^(?:s|secs?|seconds?|sekunden?|secondes?|segundos?)$/, 1_000],
  [/^(?:mins?|minutes?|minuten?|minutos?|мин(?:ут[аы]?)?)$/, 60_000],
  [/^(?:h|hrs?|hours?|std|stunden?|heures?|horas?|час(?:а|ов)?)$/, 3_600_000],
  [/^(?:d|days?|tage?|jours?|d[ií]as?|dagen|dni|giorni|天|日|день|дн(?:я|ей))$/, DAY_MS],
  [/^(?:w|wks?|weeks?|wochen?|semaines?|semanas?|недел[яиь])$/, 7 * DAY_MS],
  [/^(?:mos?|months?|monate?|mois|m[eê]s(?:es)?|месяц(?:а|ев)?)$/, 30 * DAY_MS],
  [/^(?:y|yrs?|years?|jahre?|ans?|a[ñn]os?|года?|лет)$/, 365 * DAY_MS],
];
/** Three digits after a point or comma may be thousands, so they are not taken for a fraction. */
const PART = /(\d+(?:[.,]\d\d?)?|\b(?:an?|one)(?= ))[ -]?(\p{L}+)/gu;
const DATE =
  /\b(?:\d{4}[-/.]\d\d?[-/.]\d\d?|\d\d?([-/.])\d\d?\1\d{2,4}\b|\d\d?(?:st|nd|rd|th|\.)?[ -]\p{L}{3,9}[ -]20\d\d|\p{L}{3,9} \d\d?(?:st|nd|rd|th)?, 20\d\d|(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]{0,6} 20\d\d|[12]\d{9}(?:\d{3})?\b)/iu;

export function unitMs(word: string): number | undefined {
  return UNITS.find(([pattern]) => pattern.test(word))?.[1];
}

/** Reads `7 days` or `1y 6mo`. A bare number needs the `unit` of its column. */
export function lengthMs(written: string, unit?: number): number | undefined {
  const text = plain(written);
  if (/^\d+(?:[.,]\d\d?)?$/.test(text)) return unit && Number(text.replace(',', '.')) * unit;
  let total = 0;
  const rest = text.replace(PART, (_, count: string, word: string) => {
    total += (/\d/.test(count) ? Number(count.replace(',', '.')) : 1) * (unitMs(word) ?? Number.NaN);
    return '';
  });
  return total > 0 && /^(?:[ ,.]|and|ban)*$/.test(rest) ? total : undefined;
}

export function endAfter(written: string, ms: number, start: Date | undefined): ParsedDate {
  if (start) return { ok: true, date: moment(start.getTime() + ms) };
  const message = `${quoted(written)} has no start date to count from. Set the start option to a date, or to now.`;
  return { ok: false, message, option: 'start' };
}

export function mentionsDate(text: string): boolean {
  return DATE.test(text.slice(0, 200));
}

/** `3D` and `2 s` are more often part of a name or a sentence than a length. */
export function mentionsLength(text: string): boolean {
  if (!/\d|\b(?:one|a) /.test(text)) return false;
  return [
    ...text.slice(0, 200).matchAll(/(?<![\p{L}\d])(\d{1,4}|one|a(?= ))([ -]?)(\p{L}+)(?![\p{L}\d])/gu),
  ].some(([, count = '', gap, word = '']) =>
    word.length > 1 ? unitMs(word.toLowerCase()) : !gap && /\d/.test(count) && /[mhdwy]/.test(word),
  );
}
