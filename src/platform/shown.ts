import { createHash } from 'node:crypto';
import { Refusal } from './errors.ts';
import { shorten, storable } from './text.ts';
import { dropUnseen } from './unseen.ts';

// A field that is filled in from a stored value comes back with a digest of that value. A form can be open for
// hours, and the digest tells what its reader changed from what a colleague has changed since.

/** A boolean is a checkbox's. */
export type Shown = string | number | boolean | null | undefined;

/** The name under which the digest for the field `name` is kept. */
export const shownField = (name: string): string => `_shown-${name}`;

/** Text as its sender saw it. */
export function tidy(text: string): string {
  return dropUnseen(storable(text)).replace(/\r\n?/g, '\n').trim();
}

/** What comes back from a field that shows this value. */
function asSent(value: Shown): string {
  return tidy(value === true ? 'yes' : value === false ? '' : String(value ?? ''));
}

export function digestOf(value: Shown): string {
  return createHash('sha256').update(asSent(value)).digest('base64url').slice(0, 12);
}

/** Whether `typed` should replace `stored`. Refuses if someone else changed it too since it had the digest `shown`. */
export function wasEdited(
  field: string,
  { typed, shown, stored }: { typed: string; shown: string | undefined; stored: Shown },
): boolean {
  if (digestOf(typed) === shown || asSent(typed) === asSent(stored)) return false;
  if (!shown || shown === digestOf(stored)) return true;
  const message = `Someone changed this while you had it open, to: ${shorten(asSent(stored), 300) || 'nothing'}\nNothing was saved. Send it again to put yours in its place.`;
  throw new Refusal('conflict', message, field);
}
