import { type ParsedIdentifier, parseIdentifier } from '../../identifiers/parse.ts';
import type { Collector } from './collector.ts';
import { type DateRules, parseDate } from './dates.ts';
import { parseId, typeNamed } from './id-cell.ts';
import { isRecord } from './json-items.ts';
import { fillTemplate } from './template.ts';

export const NUMBER_FOR_ID =
  'An id is written as a number, which is too long for JSON to keep exact. Export it again with ids in quotes.';

function dig(value: unknown, ...path: string[]): unknown {
  return path.reduce((inner, key) => (isRecord(inner) ? inner[key] : undefined), value);
}

function textOf(value: unknown): string | undefined {
  return typeof value === 'string' ? value.trim() || undefined : undefined;
}

/** The API wraps a ban's fields in `attributes`; scripts that save it often unwrap them. */
function fieldsOf(item: unknown): unknown {
  return dig(item, 'attributes') ?? item;
}

export function isBattleMetricsBan(item: unknown): boolean {
  const identifiers = dig(fieldsOf(item), 'identifiers');
  return dig(item, 'type') === 'ban' || (Array.isArray(identifiers) && identifiers.some(isRecord));
}

/** Names are left out, since anyone can take one. A bare number is only a reference to BattleMetrics' own records. */
function parseEntry(entry: unknown): ParsedIdentifier[] {
  if (typeof entry === 'string') return /^7656\d{13}$/.test(entry) ? [parseIdentifier(entry)] : [];
  const fields = fieldsOf(entry);
  const type = typeNamed(textOf(dig(fields, 'type')) ?? '');
  if (!type || type === 'name') return [];
  const given = dig(fields, 'identifier');
  const value = textOf(given) ?? textOf(dig(fields, 'metadata', 'profile', 'steamid'));
  if (value) return [parseId(value, type)];
  return typeof given === 'number' ? [{ ok: false, problem: NUMBER_FOR_ID }] : [];
}

export function readBattleMetricsBan(item: unknown, line: number, dates: DateRules, out: Collector): void {
  const field = (name: string): unknown => dig(fieldsOf(item), name);
  const listed = field('identifiers');
  const entries: unknown[] = Array.isArray(listed) ? listed : [];
  const parsed = entries.flatMap(parseEntry);
  if (parsed.length === 0) {
    out.problem(
      line,
      'This ban shows no id that Gatehouse can ban. Export it with an account that may see identifiers.',
    );
    return;
  }
  const ids = out.accept(line, parsed);
  const expires = field('expires') ?? field('expiresAt') ?? '';
  const end = parseDate(typeof expires === 'string' ? expires : JSON.stringify(expires), dates);
  if (!end.ok) {
    out.problem(line, end.problem, end.option);
    return;
  }
  const start = parseDate(textOf(field('timestamp')) ?? '', dates);
  const named = entries.find((entry) => dig(entry, 'type') === 'name');
  out.ban(ids, {
    line,
    expiresAt: end.date,
    reason: fillTemplate(textOf(field('reason')) ?? '', end.date, textOf(field('uid'))),
    note: textOf(field('note')),
    name: textOf(dig(named, 'identifier')) ?? textOf(dig(item, 'meta', 'player')),
    bannedAt: (start.ok && start.date) || undefined,
  });
}
