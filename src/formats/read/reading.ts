import { quoted } from '../../identifiers/parse.ts';
import type { Collector } from './collector.ts';
import { type DateRules, parseDate, plain } from './dates.ts';
import type { ReadOptions } from './options.ts';
import { Refusal } from './result.ts';
import { createZone } from './zone.ts';

/** What every format's reader works with. */
export interface Reading {
  options: ReadOptions;
  dates: DateRules;
  now: Date;
  /** The `start` option. */
  start: Date | undefined;
  /** What the `values` option puts in the place of a cell's text, if anything. */
  meaningOf(cell: string): string | undefined;
  out: Collector;
}

const PAIR = /\s*([^=]+?)\s*=([^,;=]+)(?:[,;]\s*|$)/gy;

/** Reads an option such as `Paid=active, Mic=ignore`. */
export function pairsOf(options: ReadOptions, option: 'columns' | 'values'): [string, string][] {
  const typed = options[option] ?? '';
  const text = typed.slice(0, 2_000).replace(/["“”]/g, '').trim();
  const found = [...text.matchAll(PAIR)];
  if (typed.length > 2_000 || found.map(([whole]) => whole).join('') !== text) {
    const example = option === 'columns' ? 'Paid=active, Mic=ignore' : 'pending=no, TBD=permanent';
    throw new Refusal(`${quoted(typed)} is not a list of pairs. Write it like ${example}.`, 1, option);
  }
  return found.map(([, name = '', meaning = '']) => [name, meaning.trim()]);
}

function startOf({ start }: ReadOptions, dates: DateRules, now: Date): Date | undefined {
  if (start === undefined) return undefined;
  if (/^(?:now|today)$/.test(plain(start))) return now;
  const parsed = parseDate(start, dates);
  if (parsed.ok && parsed.date) return parsed.date;
  throw new Refusal(`${quoted(start)} is not a start. Write a date such as 2030-12-31, or now.`, 1, 'start');
}

export function startReading(options: ReadOptions, now: Date, out: Collector): Reading {
  const dates = { order: options.dates, zone: createZone(options.timezone) };
  const values = new Map(pairsOf(options, 'values').map(([cell, meaning]) => [plain(cell), meaning]));
  const meaningOf = (cell: string): string | undefined =>
    values.size > 0 ? values.get(plain(cell)) : undefined;
  return { options, dates, now, start: startOf(options, dates, now), meaningOf, out };
}
