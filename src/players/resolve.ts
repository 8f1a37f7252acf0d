import type { App } from '../db/app.ts';
import { type Identifier, parseIdentifier, parseTyped } from '../identifiers/parse.ts';
import { invalid } from '../platform/errors.ts';
import { lookUpVanity } from './steam-profile.ts';

/** What a user typed to name someone, or an identifier that is already known to be good. */
export type PlayerRef = string | Identifier;

/** May ask Steam, so call it after authorising and before the transaction. */
export async function resolvePlayer(app: App, ref: PlayerRef, field = 'player'): Promise<Identifier> {
  if (typeof ref !== 'string') return ref;
  const parsed = parseIdentifier(ref);
  if (parsed.ok) return parsed.identifier;
  const user = await knownUser(app, ref);
  if (user) return user;
  if (!parsed.vanity) throw invalid(field, parsed.problem);
  return lookUpVanity(app, parsed.vanity, field);
}

/** The Discord user whose id this is, though it resembles a Steam ID. Only Discord gives us a username. */
export async function knownUser({ db }: App, text: string): Promise<Identifier | undefined> {
  const parsed = parseTyped('discord_id', text);
  if (!parsed.ok) return undefined;
  const known = db.selectFrom('players').select('id').where('discordId', '=', parsed.identifier.value);
  return (await known.where('username', 'is not', null).limit(1).executeTakeFirst()) && parsed.identifier;
}
