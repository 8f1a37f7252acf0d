import { formatIdentifier, type Identifier, isGameId } from '../../../../identifiers/parse.ts';
import { HIDDEN_ADDRESS } from '../../../../identifiers/show.ts';
import { usernamesOf } from '../../../../players/usernames.ts';
import type { Visit } from '../../route.ts';

export const MEMBER_HINT = 'Their Discord username, or their id.';

/** Gives `@name` for a Discord id. */
export type Names = (discordId: string) => string;

export async function namesOf(
  { app, org }: Visit,
  ids: readonly (string | null | undefined)[],
): Promise<Names> {
  const known = await usernamesOf(app.db, org.id, ids);
  return (id) => (known.has(id) ? `@${known.get(id)}` : `Discord user ${id}`);
}

/** `player` is an identifier, or the id of a player's record. */
export function playerPath(player: Identifier | string): string {
  return `/app/players/${encodeURIComponent(typeof player === 'string' ? player : formatIdentifier(player))}`;
}

/** An address or a name can be several people's. */
export function hasProfile(identifier: Identifier): boolean {
  return isGameId(identifier) || identifier.type === 'discord_id';
}

export function identifierText(identifier: Identifier, names: Names): string {
  const { type, value } = identifier;
  if (type === 'discord_id') return names(value);
  if (type === 'name') return `Anyone named ${value}`;
  if (type === 'ip') return value === HIDDEN_ADDRESS ? 'An address' : `The address ${value}`;
  return formatIdentifier(identifier);
}
