import type { GameId } from '../../adapters/adapter.ts';
import { change, viewBeforeChange } from '../access/change.ts';
import type { App } from '../db/app.ts';
import { notFound } from '../platform/errors.ts';
import { publicAddress } from '../platform/settings.ts';
import { type Challenge, type ChallengeKey, challenger, findChallenge, takeChallenge } from './challenges.ts';
import { attach, type LinkResult } from './link.ts';
import { confirmAssertion, loginAddress, readAssertion, SteamFailure } from './openid.ts';

export const SIGN_IN_PATH = '/link/steam';

export function signInAddress(app: App, token: string): string {
  return publicAddress(app.settings, `${SIGN_IN_PATH}/${token}`);
}

/** Steam signs this, which ties its answer to the one member whose token it is. */
const returnAddress = (app: App, token: string): string => `${signInAddress(app, token)}/done`;
const keyOf = (token: string, now: Date): ChallengeKey => ({ kind: 'steam', secret: token, now });
const gone = (): Error =>
  notFound(
    'It was used already, or is too old. In Discord, /me shows what is linked, and /link gives a new one.',
  );

async function openChallenge(app: App, token: string): Promise<Challenge> {
  const challenge = await findChallenge(app.db, keyOf(token, app.clock.now()));
  if (!challenge) throw gone();
  await viewBeforeChange(app, challenger(challenge), 'member');
  return challenge;
}

/** Gives the address of Steam's sign-in page. It changes nothing, so a link preview does no harm. */
export async function startSteamSignIn(app: App, token: string): Promise<string> {
  await openChallenge(app, token);
  return loginAddress(app.settings.steamCommunityUrl, returnAddress(app, token));
}

/** The id that Steam vouches for, in an answer that it sent to `returnTo`. */
export async function provenSteamId(app: App, returnTo: string, answer: URLSearchParams): Promise<GameId> {
  const steam = app.settings.steamCommunityUrl;
  try {
    const id = readAssertion(answer, { steam, returnTo, now: app.clock.now() });
    await confirmAssertion(steam, answer);
    return id;
  } catch (error) {
    if (error instanceof SteamFailure) app.log.warn({ err: error.cause }, 'Steam failed a sign-in');
    throw error;
  }
}

/** Takes Steam's answer. The token is spent only by a link that is made. */
export async function finishSteamSignIn(
  app: App,
  token: string,
  answer: URLSearchParams,
): Promise<LinkResult & { username: string }> {
  const member = challenger(await openChallenge(app, token));
  const id = await provenSteamId(app, returnAddress(app, token), answer);
  return change(app, member, 'member', async (tx) => {
    if (!(await takeChallenge(tx.db, keyOf(token, tx.now)))) throw gone();
    return { ...(await attach(tx, { member, id, verified: true })), username: member.username };
  });
}
