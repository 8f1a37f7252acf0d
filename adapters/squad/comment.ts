import { oneLine } from '../text.ts';

/** Most names and reasons: short, trimmed, and with nothing that could end a line or make an entry. */
const HARMLESS = /^\w(?:[\w ,.-]{0,100}\w)?$/;
/** A keyword with its sign, as in `Admin=` and Whitelister's `Expiration:`, or an id and the colon before its end. */
const ENTRY_START = /(admin|group)\s*=|(banned|expiration|[\da-f]{17})\s*:/gi;

/** Text for the end of a line. Tools that read these files search the whole line for an entry, comment and all. */
export function comment(text: string): string {
  return HARMLESS.test(text) ? text : oneLine(text).replace(ENTRY_START, '$1$2 -').trim();
}
