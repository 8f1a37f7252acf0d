import type { App } from '../db/app.ts';
import { type Identifier, parseIdentifier } from '../identifiers/parse.ts';
import { invalid } from '../platform/errors.ts';
import { lookUpVanity } from './steam-profile.ts';

/** What a user typed to name someone, or an identifier that is already known to be good. */
export type PlayerRef = string | Identifier;

/** May ask Steam, so call it after authorising and before the transaction. */
export async function resolvePlayer(app: App, ref: PlayerRef, field = 'player'): Promise<Identifier> {
  if (typeof ref !== 'string') return ref;
  const parsed = parseIdentifier(ref);
  if (parsed.ok) return parsed.identifier;
  if ('discordId' in parsed && (await isKnownUser(app, parsed.discordId))) {
    return { type: 'discord_id', value: parsed.discordId };
  }
  if (!parsed.vanity) throw invalid(field, parsed.problem);
  return lookUpVanity(app, parsed.vanity, field);
}

/** Only Discord gives us a username, so an id that has one is no mistyped Steam ID. */
async function isKnownUser({ db }: App, discordId: string): Promise<boolean> {
  const known = db.selectFrom('players').select('id').where('discordId', '=', discordId);
  return (await known.where('username', 'is not', null).limit(1).executeTakeFirst()) !== undefined;
}
