import { createHash } from 'node:crypto';
import { storable } from '../../platform/text.ts';
import { dropUnseen } from '../../platform/unseen.ts';

// A field that is filled in from a stored value also sends a digest of that value. A page can be open for hours,
// and the digest tells what its reader changed from what a colleague has changed since.

/** A boolean is a checkbox's. */
export type Shown = string | number | boolean | null | undefined;

/** The hidden field that holds the digest for the field `name`. */
export const shownField = (name: string): string => `_shown-${name}`;

/** Text as its sender saw it. */
export function tidy(text: string): string {
  return dropUnseen(storable(text)).replace(/\r\n?/g, '\n').trim();
}

/** What a browser sends for a field that shows this value. */
export function asSent(value: Shown): string {
  return tidy(value === true ? 'yes' : value === false ? '' : String(value ?? ''));
}

export function digestOf(value: Shown): string {
  return createHash('sha256').update(asSent(value)).digest('base64url').slice(0, 12);
}
