import { SQUAD_PERMISSIONS } from './permissions.ts';

/** Sorts a written list of permissions into those to grant and a message about the rest. */
export function readPermissions(list: string): { permissions: string[]; problem?: string } {
  const words = new Set(list.toLowerCase().match(/[^\s,;]+/g));
  const permissions = [...words].filter((word) => SQUAD_PERMISSIONS.some((known) => known === word));
  const unknown = [...words].filter((word) => !permissions.includes(word));
  if (unknown.length === 0) return { permissions };
  const advice = words.has('immunity')
    ? 'The game now calls immunity "immune": write that if you want it.'
    : 'Check the spelling.';
  const shown = unknown.join(', ').slice(0, 100);
  return { permissions, problem: `The game does not know "${shown}", so that is not granted. ${advice}` };
}
