import { UNSEEN } from '../platform/unseen.ts';

/**
 * The same for names that look the same: case, spacing, unseen marks, styled letters and a phone's curly
 * punctuation do not count. Accents and other alphabets do. The database's `name_key` must agree with it.
 */
export function nameKey(name: string): string {
  return name
    .replace(UNSEEN, '')
    .normalize('NFKC')
    .replace(/[\s\p{Cc}]+/gu, ' ')
    .trim()
    .toLowerCase()
    .replace(/[‘’]/g, "'")
    .replace(/[“”]/g, '"')
    .replace(/[‐–—]/g, '-')
    .replaceAll('ς', 'σ');
}
