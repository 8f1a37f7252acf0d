import type { Asker } from '../../adapters/adapter.ts';
import type { Actor } from '../access/actor.ts';
import { change } from '../access/change.ts';
import type { App } from '../db/app.ts';
import { type Identifier, parseIdentifier, parseTyped } from '../identifiers/parse.ts';
import { invalid } from '../platform/errors.ts';
import { readBareId } from './bare-ids.ts';
import { ensureAccount } from './create.ts';
import { lookUpName } from './directory.ts';
import { renameAccounts } from './former-names.ts';
import { lookUpVanity } from './steam-profile.ts';

/** What a user typed to name someone, or an identifier that is already known to be good. */
export type PlayerRef = string | Identifier;

/** May ask Steam or a game's directory, so call it after authorising and before the transaction. */
export async function resolvePlayer(
  app: App,
  actor: Actor,
  ref: PlayerRef,
  field = 'player',
): Promise<Identifier> {
  if (typeof ref !== 'string') return ref;
  const parsed = parseIdentifier(ref);
  if (parsed.ok) return (await readBareId(app.db, actor.orgId, ref)) ?? parsed.identifier;
  if (parsed.lookUp) return (await lookUpName(app, actor.orgId, parsed.lookUp, field)).id;
  const user = await knownUser(app, ref);
  if (user) return user;
  if (!parsed.vanity) throw invalid(field, parsed.problem);
  return lookUpVanity(app, parsed.vanity, field);
}

/** As `resolvePlayer`, for a player who is about to be acted on: a name that was looked up is kept, to show with the id. */
export async function resolveAndName(
  app: App,
  actor: Actor,
  ref: PlayerRef,
  field = 'player',
  asker?: Asker,
): Promise<Identifier> {
  const parsed = typeof ref === 'string' ? parseIdentifier(ref) : undefined;
  if (!parsed || parsed.ok || !parsed.lookUp) return resolvePlayer(app, actor, ref, field);
  const { id, name } = await lookUpName(app, actor.orgId, parsed.lookUp, field, asker);
  await change(app, actor, 'member', async (tx) => {
    const { accountId } = await ensureAccount(tx, id);
    await renameAccounts(tx, [{ id: accountId, name }]);
  });
  return id;
}

/** The Discord user whose id this is, though it resembles a Steam ID. Only Discord gives us a username. */
export async function knownUser({ db }: App, text: string): Promise<Identifier | undefined> {
  const parsed = parseTyped('discord_id', text);
  if (!parsed.ok) return undefined;
  const known = db.selectFrom('players').select('id').where('discordId', '=', parsed.identifier.value);
  return (await known.where('username', 'is not', null).limit(1).executeTakeFirst()) && parsed.identifier;
}
