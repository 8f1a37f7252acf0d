import { adapters } from '../../../adapters/registry.ts';
import { invalid } from '../../platform/errors.ts';
import { shorten } from '../../platform/text.ts';

/** Everything that a group can grant. */
export const PERMISSIONS = [
  ...new Set(adapters.flatMap(({ servedLists }) => servedLists?.permissions ?? [])),
];

/** How many letters a slip must share with the start of a permission to be taken for it. */
const STEM = 4;

/** Reads typed or picked permissions, and gives them in the game's order. `none` is no permissions. */
export function parsePermissions(given: string | readonly string[]): string[] {
  const words: string[] =
    [given]
      .flat()
      .join(' ')
      .toLowerCase()
      .match(/[^\s,;]+/g) ?? [];
  if (words.join() === 'none') return [];
  const unknown = words.find((word) => !PERMISSIONS.includes(word));
  if (unknown === undefined && (words.length > 0 || typeof given !== 'string')) {
    return PERMISSIONS.filter((permission) => words.includes(permission));
  }
  const meant = unknown && PERMISSIONS.find((permission) => permission.startsWith(unknown.slice(0, STEM)));
  const advice = meant ? `Did you mean "${meant}"?` : `Choose from ${PERMISSIONS.join(', ')}, or write none.`;
  throw invalid('permissions', `"${shorten(unknown ?? String(given), 40)}" is not a permission. ${advice}`);
}
