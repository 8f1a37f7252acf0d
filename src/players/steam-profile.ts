import type { App } from '../db/app.ts';
import { type Identifier, parseTyped } from '../identifiers/parse.ts';
import { SECOND } from '../platform/clock.ts';
import { invalid, Refusal } from '../platform/errors.ts';
import { oneLine, shorten } from '../platform/text.ts';

/** Steam uses the same `<error>` for its own failures, such as "Failed loading profile data". */
const NO_SUCH_PROFILE = /profile could not be found/i;

/** Asks Steam whose custom profile address ends in `vanity`. */
export async function lookUpVanity(app: App, vanity: string, field: string): Promise<Identifier> {
  const found = await askSteam(app, vanity).catch((err: unknown) => {
    app.log.warn({ err }, 'Steam failed to look up a profile address');
    throw new Refusal(
      'unavailable',
      'Steam did not answer about that profile address. Try again, or use the 17-digit Steam ID.',
    );
  });
  if (found) return found;
  throw invalid(
    field,
    `Steam has no profile called "${vanity}". Copy the address again from the profile page.`,
  );
}

/** Undefined only when Steam says that there is no such profile. */
async function askSteam({ settings }: App, vanity: string): Promise<Identifier | undefined> {
  const response = await fetch(`${settings.steamCommunityUrl}/id/${encodeURIComponent(vanity)}/?xml=1`, {
    signal: AbortSignal.timeout(8 * SECOND),
  });
  const xml = await response.text();
  const parsed = parseTyped('steam_id', /<steamID64>(\d+)</.exec(xml)?.[1] ?? '');
  if (response.ok && parsed.ok) return parsed.identifier;
  const said = /<error>(?:<!\[CDATA\[)?([^<\]]*)/.exec(xml)?.[1] ?? 'no profile in the answer';
  if ((response.ok || response.status === 404) && NO_SUCH_PROFILE.test(said)) return undefined;
  throw new Error(`HTTP ${response.status}: ${shorten(oneLine(said), 200)}`);
}
