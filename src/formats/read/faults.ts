/**
 * A followed list that turns partly unreadable must remove nobody. One that has always had a mistyped line must
 * still be able to, so the follower remembers the faults that cost it nobody, by their digests.
 */

import { listOf, plural } from '../../platform/text.ts';
import type { Fault } from './result.ts';

const MOST_REMEMBERED = 1_000;
const LINES_SHOWN = 5;

export function digestsOf(faults: readonly Fault[]): string[] {
  return faults.slice(0, MOST_REMEMBERED).flatMap(({ digest }) => digest ?? []);
}

/**
 * Why this copy of a list cannot be trusted to remove anyone, or null if it can. `missing` is how many it would
 * remove. The text quotes nothing of the list, which may be a page that was not meant for us.
 */
export function whyUntrusted(
  faults: readonly Fault[],
  known: readonly string[],
  missing: number,
): string | null {
  const left = [...known];
  const fresh = faults.filter(({ digest }) => {
    const at = digest === null ? -1 : left.indexOf(digest);
    if (at >= 0) left.splice(at, 1);
    return at < 0;
  });
  if (fresh.length === 0 || (missing === 0 && fresh.every(({ digest }) => digest !== null))) return null;
  const kept =
    missing > 0 ? `, and ${plural(missing, 'player is', 'players are')} missing from the rest` : '';
  return `Part of the list is unreadable (${whichLines(fresh)})${kept}. Nobody is removed until it is mended.`;
}

/** Such as `lines 2 and 5`. */
export function whichLines(faults: readonly Pick<Fault, 'line'>[]): string {
  const numbers = [...new Set(faults.map(({ line }) => line))].sort((a, b) => a - b).map(String);
  return `${numbers.length === 1 ? 'line' : 'lines'} ${listOf(numbers, LINES_SHOWN)}`;
}
