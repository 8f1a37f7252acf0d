import type { AllowedMentions } from '../limits/messages.ts';

/** Who a message notifies. Users and roles are ids. */
export interface Pings {
  users: string[];
  roles: string[];
  everyone: boolean;
}

export const CHANNEL_DEFAULT: AllowedMentions = { parse: ['users', 'roles', 'everyone'] };
export const INTERACTION_DEFAULT: AllowedMentions = { parse: ['users'] };

export function pingsOf(content: string, allowed: AllowedMentions): Pings {
  const mentioned = (kind: 'users' | 'roles', pattern: RegExp): string[] =>
    [...new Set(content.match(pattern))].filter(
      (id) => allowed.parse?.includes(kind) || allowed[kind]?.includes(id),
    );
  return {
    users: mentioned('users', /(?<=<@!?)\d+(?=>)/g),
    roles: mentioned('roles', /(?<=<@&)\d+(?=>)/g),
    everyone: Boolean(allowed.parse?.includes('everyone')) && /@(everyone|here)/.test(content),
  };
}
