import { type IncomingMessage, request as requestHttp, STATUS_CODES } from 'node:http';
import { request as requestHttps } from 'node:https';
import { isIP } from 'node:net';
import { promisify } from 'node:util';
import { brotliDecompress, unzip } from 'node:zlib';
import { SECOND } from './clock.ts';
import { errorCode, invalid, Refusal } from './errors.ts';
import { resolveHost } from './hosts.ts';

export interface FetchOptions {
  allowPrivate: boolean;
  /** Applies to what is sent, and again to what that unpacks to. */
  maxBytes?: number;
  /** Not passed on when a redirect leads to another site. */
  headers?: Record<string, string>;
  /** For the whole fetch, redirects included. */
  timeoutMs?: number;
}

const MEGABYTE = 2 ** 20;
const MOST_REDIRECTS = 5;
const LONGEST_URL = 2_000;
const REDIRECTS = new Set([301, 302, 303, 307, 308]);
const UNPACKERS = new Map([
  ['gzip', promisify(unzip)],
  ['x-gzip', promisify(unzip)],
  ['deflate', promisify(unzip)],
  ['br', promisify(brotliDecompress)],
]);

const unavailable = (message: string): Refusal => new Refusal('unavailable', message, 'url');

/** Gives the address as it will be stored. The refusal never repeats it, as its path is often a secret. */
export function checkRemoteUrl(typed: string): string {
  // Discord users wrap an address in <> to stop its preview.
  const url = URL.parse(typed.trim().replace(/^<(.*)>$/, '$1'));
  if (!url || !/^https?:$/.test(url.protocol)) {
    throw invalid(
      'url',
      'That is not a web address. Paste the whole of it, starting with https:// or http://.',
    );
  }
  url.hash = '';
  if (url.href.length > LONGEST_URL) {
    throw invalid('url', 'That address is longer than 2,000 characters. Ask for a shorter one.');
  }
  return url.href;
}

/** The only part of a remote address that may be shown, logged or audited. */
export function remoteHost(url: string): string {
  return new URL(url).host;
}

/** Downloads a file from an address that a user gave. Any failure is a Refusal that names no more than the host. */
export async function fetchRemote(url: string, options: FetchOptions): Promise<Uint8Array> {
  const { allowPrivate, maxBytes = 16 * MEGABYTE, timeoutMs = 20 * SECOND } = options;
  const first = new URL(checkRemoteUrl(url));
  const signal = AbortSignal.timeout(timeoutMs);
  let target = first;
  try {
    for (let redirects = 0; redirects <= MOST_REDIRECTS; redirects += 1) {
      const address = await unlessAborted(resolveHost(target.hostname, allowPrivate, 'url'), signal);
      const response = await get(
        target,
        address,
        target.origin === first.origin ? options.headers : {},
        signal,
      );
      try {
        if (!REDIRECTS.has(response.statusCode ?? 0)) return await readBody(response, target.host, maxBytes);
        target = redirectTarget(response, target);
      } finally {
        response.destroy();
      }
    }
  } catch (error) {
    if (error instanceof Refusal) throw error;
    throw unavailable(`${target.host} ${signal.aborted ? 'took too long to answer' : causeOf(error)}.`);
  }
  throw unavailable(`${first.host} redirected more than ${MOST_REDIRECTS} times.`);
}

/** A name lookup cannot be cancelled, but we can stop waiting for it. */
function unlessAborted<Result>(work: Promise<Result>, signal: AbortSignal): Promise<Result> {
  return new Promise((resolve, reject) => {
    signal.addEventListener('abort', () => reject(signal.reason), { once: true });
    work.then(resolve, reject);
  });
}

/** Connects to `address`, which was checked, so that the name is not looked up a second time. */
function get(
  url: URL,
  address: string,
  headers: FetchOptions['headers'],
  signal: AbortSignal,
): Promise<IncomingMessage> {
  return new Promise((resolve, reject) => {
    const request = url.protocol === 'https:' ? requestHttps : requestHttp;
    const family = isIP(address);
    request(url, {
      agent: false,
      signal,
      headers: { 'user-agent': 'Gatehouse/0.1', 'accept-encoding': 'gzip, br', ...headers },
      lookup: (_name, { all }, found) => found(null, all ? [{ address, family }] : address, family),
    })
      .on('response', resolve)
      .on('error', reject)
      // After a 101, Node closes the request with neither a response nor an error, and ignores the signal.
      .on('close', () => reject(unavailable(`${url.host} did not answer as a web server does.`)))
      .end();
  });
}

function redirectTarget({ headers }: IncomingMessage, from: URL): URL {
  // Node reads headers as Latin-1, but a server that leaves an address unescaped sends UTF-8.
  const location = headers.location?.replace(
    /[\x80-\xff]/g,
    (byte) => `%${byte.charCodeAt(0).toString(16).toUpperCase()}`,
  );
  const target = location ? URL.parse(location, from.href) : null;
  if (target && /^https?:$/.test(target.protocol)) return target;
  throw unavailable(`${from.host} redirected to something that is not a web address.`);
}

async function readBody(response: IncomingMessage, host: string, maxBytes: number): Promise<Uint8Array> {
  const { statusCode = 0, headers } = response;
  if (statusCode !== 200) {
    throw unavailable(`${host} answered with HTTP ${statusCode} (${STATUS_CODES[statusCode] ?? 'unknown'}).`);
  }
  const limit = maxBytes < MEGABYTE ? `${maxBytes} bytes` : `${Math.round(maxBytes / MEGABYTE)} MB`;
  const tooLarge = new Refusal('too_large', `The file at ${host} is larger than ${limit}.`, 'url');
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of response) {
    size += chunk.length;
    if (size > maxBytes) throw tooLarge;
    chunks.push(chunk);
  }
  const body = Buffer.concat(chunks);
  const unpack = UNPACKERS.get(headers['content-encoding']?.toLowerCase() ?? '');
  if (!unpack) return body;
  return unpack(body, { maxOutputLength: maxBytes }).catch((error: unknown) => {
    throw errorCode(error) === 'ERR_BUFFER_TOO_LARGE'
      ? tooLarge
      : unavailable(`${host} sent a damaged file.`);
  });
}

/** From the code alone: an error's own message may quote the address. */
function causeOf(error: unknown): string {
  const code = errorCode(error) ?? '';
  if (code === 'ECONNREFUSED') return 'refused the connection';
  if (code === 'ECONNRESET') return 'closed the connection before the file was complete';
  if (/CERT|SIGNATURE/.test(code)) return 'has a certificate that is not valid';
  if (/^(HPE_|EPROTO|ERR_SSL)/.test(code)) return 'did not answer as a web server does';
  return code ? `could not be reached (${code})` : 'could not be reached';
}
