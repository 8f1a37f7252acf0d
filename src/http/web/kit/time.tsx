import { DAY, HOUR, MINUTE } from '../../../platform/clock.ts';
import { usePage } from './context.ts';

const IN_UTC = new Intl.DateTimeFormat('en-GB', { dateStyle: 'medium', timeStyle: 'short', timeZone: 'UTC' });
const RELATIVE = new Intl.RelativeTimeFormat('en');
const UNITS = [
  ['year', 365 * DAY],
  ['month', 30 * DAY],
  ['day', DAY],
  ['hour', HOUR],
  ['minute', MINUTE],
] as const;

/** A date and time in UTC, which the script turns into the reader's own zone. */
export function Time({ at }: { at: Date }) {
  return (
    <time datetime={at.toISOString()} data-local>
      {IN_UTC.format(at)} UTC
    </time>
  );
}

/** "3 hours ago", or "in 2 days". */
export function Ago({ at }: { at: Date }) {
  const ms = at.getTime() - usePage().now.getTime();
  const [unit, size] = UNITS.find(([, length]) => Math.abs(ms) >= length * 0.98) ?? [];
  const soon = ms > 0 ? 'in a moment' : 'just now';
  return (
    <time datetime={at.toISOString()} title={`${IN_UTC.format(at)} UTC`}>
      {unit && size ? RELATIVE.format(Math.round(ms / size), unit) : soon}
    </time>
  );
}
