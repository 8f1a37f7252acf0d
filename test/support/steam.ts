import { createHmac, randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { text } from 'node:stream/consumers';

const NAMESPACE = 'http://specs.openid.net/auth/2.0';
const SIGNED = 'signed,op_endpoint,claimed_id,identity,return_to,response_nonce,assoc_handle';
const XML = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>';
const xmlError = (words: string) => `${XML}<response><error><![CDATA[${words}]]></error></response>`;

/** Steam Community: custom profile addresses, and an OpenID provider that confirms only what it signed, once. */
export class FakeSteam {
  url = '';
  now = () => new Date();
  /** Steam ids by custom profile name. */
  readonly profiles = new Map<string, string>();
  /** Whom the browser is signed in as. With nobody, the sign-in is cancelled. */
  signedIn: string | undefined;
  /** `busy` is an error page with status 200, and `no-data` an XML error. `forbidden` is its rate limit. */
  fault: undefined | 'down' | 'busy' | 'reset' | 'forbidden' | 'no-data';
  /** How often it was asked to confirm an answer. */
  checks = 0;
  readonly #key = randomBytes(32);
  readonly #confirmed = new Set<string | null>();
  readonly #server = createServer((request, response) => void this.#serve(request, response));

  static async start() {
    const steam = new FakeSteam();
    await once(steam.#server.listen(0, '127.0.0.1'), 'listening');
    steam.url = `http://127.0.0.1:${(steam.#server.address() as AddressInfo).port}`;
    return steam;
  }

  async stop() {
    this.#server.closeAllConnections();
    await new Promise((done) => this.#server.close(done));
  }

  /** The address that Steam sends a browser back to. `changes` are made before signing. */
  answer(returnTo: string, steamId: string, changes: Record<string, string> = {}) {
    const id = `https://steamcommunity.com/openid/id/${steamId}`;
    const fields = {
      ns: NAMESPACE,
      mode: 'id_res',
      op_endpoint: `${this.url}/openid/login`,
      claimed_id: id,
      identity: id,
      return_to: returnTo,
      response_nonce: `${this.now().toISOString().slice(0, 19)}Z${randomBytes(20).toString('base64')}`,
      assoc_handle: '1234567890',
      signed: SIGNED,
      ...changes,
    };
    const url = new URL(returnTo);
    for (const [name, value] of Object.entries(fields)) url.searchParams.set(`openid.${name}`, value);
    url.searchParams.set('openid.sig', this.#sign(url.searchParams));
    return url;
  }

  /** Like PHP, it reads the last copy of a field. */
  #sign(fields: URLSearchParams) {
    const last = (name: string) => fields.getAll(`openid.${name}`).at(-1) ?? '';
    const lines = last('signed')
      .split(',')
      .map((name) => `${name}:${last(name)}\n`);
    return createHmac('sha1', this.#key).update(lines.join('')).digest('base64');
  }

  async #serve(request: IncomingMessage, response: ServerResponse) {
    const { pathname, searchParams } = new URL(request.url ?? '', this.url);
    const body = await text(request);
    if (this.fault === 'reset') return request.socket.destroy();
    if (this.fault === 'forbidden') return response.writeHead(403).end('<html>Access Denied</html>');
    if (this.fault === 'no-data')
      return response.end(xmlError('Failed loading profile data, please try again later.'));
    if (this.fault) return response.writeHead(this.fault === 'down' ? 503 : 200).end('<html>Sorry!</html>');
    if (pathname === '/openid/login' && request.method === 'POST')
      return response.end(`ns:${NAMESPACE}\nis_valid:${this.#check(new URLSearchParams(body))}\n`);
    if (pathname === '/openid/login') return this.#logIn(searchParams, response);
    const name = /^\/id\/([^/]+)\/?$/.exec(pathname)?.[1];
    if (!name || searchParams.get('xml') !== '1') return response.writeHead(404).end('<html></html>');
    const id = this.profiles.get(name.toLowerCase());
    return response.end(
      id
        ? `${XML}<profile>\n\t<steamID64>${id}</steamID64>\n\t<steamID><![CDATA[${name}]]></steamID>\n</profile>`
        : xmlError('The specified profile could not be found.'),
    );
  }

  #logIn(asked: URLSearchParams, response: ServerResponse) {
    const field = (name: string) => asked.get(`openid.${name}`) ?? '';
    const sound =
      field('ns') === NAMESPACE &&
      field('mode') === 'checkid_setup' &&
      ['identity', 'claimed_id'].every((name) => field(name) === `${NAMESPACE}/identifier_select`) &&
      field('realm') !== '' &&
      field('return_to').startsWith(field('realm'));
    if (!sound) return response.end('<html>Invalid Params</html>');
    const back = this.signedIn
      ? this.answer(field('return_to'), this.signedIn).href
      : `${field('return_to')}?openid.ns=${encodeURIComponent(NAMESPACE)}&openid.mode=cancel`;
    return response.writeHead(302, { location: back }).end();
  }

  #check(fields: URLSearchParams) {
    this.checks++;
    const nonce = fields.get('openid.response_nonce');
    const valid =
      fields.get('openid.ns') === NAMESPACE &&
      fields.get('openid.mode') === 'check_authentication' &&
      fields.get('openid.sig') === this.#sign(fields) &&
      !this.#confirmed.has(nonce);
    if (valid) this.#confirmed.add(nonce);
    return valid;
  }
}
