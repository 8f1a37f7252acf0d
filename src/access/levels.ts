import { forbidden } from '../platform/errors.ts';

/** From least to most. `admin` is an instance admin. */
export const LEVELS = ['member', 'viewer', 'moderator', 'manager', 'owner', 'admin'] as const;
export type Level = (typeof LEVELS)[number];

export function atLeast(level: Level, needed: Level): boolean {
  return LEVELS.indexOf(level) >= LEVELS.indexOf(needed);
}

export function highest(levels: readonly Level[]): Level {
  return LEVELS.findLast((level) => levels.includes(level)) ?? 'member';
}

export function lower(a: Level, b: Level): Level {
  return atLeast(a, b) ? b : a;
}

export function requireLevel(level: Level, needed: Level): void {
  if (atLeast(level, needed)) return;
  throw forbidden(
    needed === 'owner'
      ? 'Only the owner of this community may do that. Ask them to.'
      : `You need the ${needed} level for that. Ask ${needed === 'manager' ? 'the owner' : 'a manager'} to give it with /staff set.`,
  );
}
