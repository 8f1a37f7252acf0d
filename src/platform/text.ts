import { invalid } from './errors.ts';

/** PostgreSQL refuses NUL and half a surrogate pair. */
export function storable(text: string): string {
  return text.replaceAll('\0', '').toWellFormed();
}

export function oneLine(text: string): string {
  return storable(text)
    .replace(/[\s\p{Cc}]+/gu, ' ')
    .trim();
}

export function shorten(text: string, max: number): string {
  return text.length <= max ? text : `${text.slice(0, max - 1).replace(/[\ud800-\udbff]$/, '')}…`;
}

/** Checks text that a user typed, and gives it as it will be stored. */
export function requireText(field: string, typed: string, max: number): string {
  const text = storable(typed).trim();
  if (!text) throw invalid(field, `The ${field} is empty. Type one and try again.`);
  if (text.length > max) {
    throw invalid(field, `The ${field} has ${text.length} characters, and the most is ${max}. Shorten it.`);
  }
  return text;
}

/** As `requireText`, but nothing is allowed, and is null. */
export function optionalText(field: string, typed: string | null | undefined, max: number): string | null {
  return typed && storable(typed).trim() ? requireText(field, typed, max) : null;
}

export const NAME_LENGTH = 32;

export function requireName(typed: string, field = 'name'): string {
  return requireText(field, oneLine(typed), NAME_LENGTH);
}

export function plural(count: number, one: string, many = `${one}s`): string {
  return `${count.toLocaleString('en')} ${count === 1 ? one : many}`;
}

/** `a, b and c`, or `a, b and 5 more` past the limit. */
export function listOf(items: readonly string[], limit = 10): string {
  const shown = items.length > limit ? [...items.slice(0, limit), `${items.length - limit} more`] : items;
  return new Intl.ListFormat('en-GB').format(shown);
}

/** `2030-01-31 18:00 UTC`, for places where Discord cannot show the reader's own zone. */
export function utcMinute(time: Date): string {
  return `${time.toISOString().slice(0, 16).replace('T', ' ')} UTC`;
}
