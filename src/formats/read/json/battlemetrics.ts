import { type ParsedIdentifier, parseIdentifier } from '../../../identifiers/parse.ts';
import { parseDate } from '../dates.ts';
import { parseId, typeNamed } from '../id-cell.ts';
import type { Reading } from '../reading.ts';
import { fillTemplate } from '../template.ts';
import { dig, isRecord } from './items.ts';

export const NUMBER_FOR_ID =
  'An id is written as a number, which is too long for JSON to keep exact. Export it again with ids in quotes.';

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
  if (value) return [parseId(value, { type })];
  return typeof given === 'number' ? [{ ok: false, problem: NUMBER_FOR_ID }] : [];
}

/** A ban that is not for the whole organisation names its server by a number that means nothing here. */
function scopeOf(item: unknown, { options, meaningOf, out }: Reading): string | undefined {
  const server = textOf(dig(item, 'relationships', 'server', 'data', 'id'))?.slice(0, 20);
  if (dig(fieldsOf(item), 'orgWide') !== false) return undefined;
  const scope = server && meaningOf(`server ${server}`);
  if (scope || options.scope) return scope?.toUpperCase();
  const byServer = server ? `, or the values option to "server ${server}=" and a scope` : '';
  const message = `This ban was for one server only, and here it would apply to all. To limit it, set the scope option${byServer}.`;
  out.note(out.line, { message, option: 'scope' });
  return undefined;
}

export function readBattleMetricsBan(item: unknown, reading: Reading): void {
  const { dates, out } = reading;
  const field = (name: string): unknown => dig(fieldsOf(item), name);
  const listed = field('identifiers');
  const entries: unknown[] = Array.isArray(listed) ? listed : [];
  const parsed = entries.flatMap(parseEntry);
  if (parsed.length === 0) {
    const message =
      'This ban shows no id that Gatehouse can ban. Export it with an account that may see identifiers.';
    out.problem({ message });
    return;
  }
  const ids = out.accept(parsed);
  const expires = field('expires') ?? field('expiresAt') ?? '';
  const end = parseDate(
    typeof expires === 'string' ? (reading.meaningOf(expires) ?? expires) : JSON.stringify(expires),
    dates,
  );
  if (!end.ok) {
    out.problem(end);
    return;
  }
  const start = parseDate(textOf(field('timestamp')) ?? '', dates);
  const bannedAt = (start.ok && start.date) || undefined;
  const named = entries.find((entry) => dig(entry, 'type') === 'name');
  out.ban(ids, {
    expiresAt: end.date,
    scope: scopeOf(item, reading),
    reason: fillTemplate(textOf(field('reason')) ?? '', end.date, bannedAt, textOf(field('uid'))),
    note: textOf(field('note')),
    name: textOf(dig(named, 'identifier')) ?? textOf(dig(item, 'meta', 'player')),
    bannedAt,
  });
}
