import type { GameId } from '../../adapters/adapter.ts';
import { isGameId, parseTyped } from '../identifiers/parse.ts';
import { MINUTE, SECOND } from '../platform/clock.ts';
import { invalid, Refusal } from '../platform/errors.ts';
import { oneLine, shorten } from '../platform/text.ts';

// The part of OpenID 2.0 that Steam speaks. `steam` is always our own setting, never an address from a request.

const NAMESPACE = 'http://specs.openid.net/auth/2.0';
const STEAM = 'https://steamcommunity.com';
const MUST_BE_SIGNED = [
  'op_endpoint',
  'claimed_id',
  'identity',
  'return_to',
  'response_nonce',
  'assoc_handle',
];
/** How far the time in Steam's answer may be from ours. It may be ahead, if our clock is slow. */
const NONCE_MS = 10 * MINUTE;

const endpoint = (steam: string): string => `${steam}/openid/login`;

/** Where to send the browser. */
export function loginAddress(steam: string, returnTo: string): string {
  const query = new URLSearchParams({
    'openid.ns': NAMESPACE,
    'openid.mode': 'checkid_setup',
    'openid.claimed_id': `${NAMESPACE}/identifier_select`,
    'openid.identity': `${NAMESPACE}/identifier_select`,
    'openid.return_to': returnTo,
    'openid.realm': new URL(returnTo).origin,
  });
  return `${endpoint(steam)}?${query}`;
}

const TRY_AGAIN = 'Press Sign in with Steam to try again.';
const refused = (why: string): Refusal => invalid('openid', `${why} ${TRY_AGAIN}`);

/** A sign-in that failed through no fault of the member's. Its `cause` is for whoever runs the bot. */
export class SteamFailure extends Refusal {
  constructor(message: string, cause: unknown) {
    super('unavailable', message);
    this.cause = cause;
  }
}

/** The Steam id that an answer names, if it is well formed and meant for us. Only Steam can say that it is true. */
export function readAssertion(
  answer: URLSearchParams,
  { steam, returnTo, now }: { steam: string; returnTo: string; now: Date },
): GameId {
  const field = (name: string): string => answer.get(`openid.${name}`) ?? '';
  if (field('mode') === 'cancel') throw refused('The sign-in was cancelled.');
  if (field('mode') === 'error' && field('error')) {
    // Anyone can write this field, so it is logged and not shown.
    const cause = new Error(shorten(oneLine(field('error')), 200));
    throw new SteamFailure(`Steam could not finish the sign-in. ${TRY_AGAIN}`, cause);
  }
  const signed = field('signed').split(',');
  const [, base, digits = ''] = /^(.*)\/openid\/id\/(\d{17})$/.exec(field('claimed_id')) ?? [];
  const parsed = parseTyped('steam_id', digits);
  const sound =
    // Steam might check one copy of a field while we read the other; and it signs the fields as lines of text.
    new Set(answer.keys()).size === answer.size &&
    ![...answer].flat().some((text) => /\p{Cc}/u.test(text)) &&
    field('ns') === NAMESPACE &&
    field('mode') === 'id_res' &&
    field('sig') !== '' &&
    MUST_BE_SIGNED.every((name) => signed.includes(name)) &&
    [STEAM, steam].map(endpoint).includes(field('op_endpoint')) &&
    field('return_to') === returnTo &&
    field('identity') === field('claimed_id') &&
    (base === STEAM || base === steam);
  if (!sound || !parsed.ok || !isGameId(parsed.identifier))
    throw refused('That is not an answer from Steam to this sign-in.');
  const madeAt = Date.parse(/^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\dZ/.exec(field('response_nonce'))?.[0] ?? '');
  if (madeAt - now.getTime() > NONCE_MS) {
    const cause = new Error("Steam's answer is dated in the future: check this machine's clock");
    throw new SteamFailure("The bot's clock disagrees with Steam's. Tell the staff.", cause);
  }
  if (!(now.getTime() - madeAt <= NONCE_MS)) throw refused("Steam's answer is too old.");
  return parsed.identifier;
}

/** Asks Steam whether it signed the answer. It says yes only once. */
export async function confirmAssertion(steam: string, answer: URLSearchParams): Promise<void> {
  const signed = answer.get('openid.signed')?.split(',') ?? [];
  const names = new Set(['ns', 'sig', 'signed', ...signed].map((name) => `openid.${name}`));
  const body = new URLSearchParams([...answer].filter(([name]) => names.has(name)));
  body.set('openid.mode', 'check_authentication');
  const valid = await askSteam(steam, body).catch((cause: unknown) => {
    throw new SteamFailure('Steam did not answer. Reload this page in a minute.', cause);
  });
  if (!valid) throw refused('Steam did not confirm this sign-in.');
}

async function askSteam(steam: string, body: URLSearchParams): Promise<boolean> {
  const response = await fetch(endpoint(steam), {
    method: 'POST',
    body,
    redirect: 'error',
    signal: AbortSignal.timeout(8 * SECOND),
  });
  const said = /^is_valid:(true|false)$/m.exec(await response.text())?.[1];
  if (response.ok && said) return said === 'true';
  // Steam answers 403 or 429 to an address that has asked too often.
  throw new Error(`HTTP ${response.status}, with no verdict on the sign-in`);
}
