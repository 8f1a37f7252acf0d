import type { App } from '../db/app.ts';
import { type Identifier, parseIdentifier, parseTyped } from '../identifiers/parse.ts';
import { SECOND } from '../platform/clock.ts';
import { invalid, Refusal } from '../platform/errors.ts';

/** What a user typed to name someone, or an identifier that is already known to be good. */
export type PlayerRef = string | Identifier;

/** May ask Steam, so call it after authorising and before the transaction. */
export async function resolvePlayer(app: App, ref: PlayerRef, field = 'player'): Promise<Identifier> {
  if (typeof ref !== 'string') return ref;
  const parsed = parseIdentifier(ref);
  if (parsed.ok) return parsed.identifier;
  if (!parsed.vanity) throw invalid(field, parsed.problem);

  const profile = await fetchProfile(app, parsed.vanity);
  const resolved = parseTyped('steam_id', /<steamID64>(\d+)</.exec(profile)?.[1] ?? '');
  if (resolved.ok) return resolved.identifier;
  if (!profile.includes('<error>')) throw steamSilent();
  throw invalid(
    field,
    `Steam has no profile called "${parsed.vanity}". Copy the address again from the profile page.`,
  );
}

const steamSilent = (): Refusal =>
  new Refusal(
    'unavailable',
    'Steam did not answer about that profile address. Try again, or use the 17-digit Steam ID.',
  );

async function fetchProfile(app: App, vanity: string): Promise<string> {
  try {
    const response = await fetch(
      `${app.settings.steamCommunityUrl}/id/${encodeURIComponent(vanity)}/?xml=1`,
      {
        signal: AbortSignal.timeout(8 * SECOND),
      },
    );
    return await response.text();
  } catch {
    throw steamSilent();
  }
}
