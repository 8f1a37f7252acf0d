import { brotliCompressSync, gzipSync } from 'node:zlib';
import { expect, it, vi } from 'vitest';
import { checkRemoteUrl, type FetchOptions, fetchRemote } from '../../src/platform/download.ts';
import { resolveHost } from '../../src/platform/hosts.ts';
import { SECRET_PATH, serve } from '../whitelist/helpers.ts';

vi.mock('../../src/platform/hosts.ts', { spy: true });

/** The text, or the refusal's message. */
const outcome = (url: string, options: Partial<FetchOptions> = {}) =>
  fetchRemote(url, { allowPrivate: true, ...options }).then(
    (bytes) => new TextDecoder().decode(bytes),
    (error: Error) => `${error.name}: ${error.message}`,
  );

it('takes only web addresses', () => {
  expect(checkRemoteUrl(' <https://lists.example/a?b=1#c> ')).toBe('https://lists.example/a?b=1');
  for (const typed of ['lists.example/a', 'ftp://lists.example/a', '']) {
    expect(() => checkRemoteUrl(typed)).toThrow(/not a web address/);
  }
});

it('names itself, and keeps given headers from a site that it is redirected to', async () => {
  const echo = await serve(({ headers }, response) =>
    response.end(`${headers['user-agent']} ${headers.authorization}`),
  );
  const hop = await serve((_request, response) => response.writeHead(302, { location: echo }).end());
  const headers = { authorization: 'token' };
  expect(await outcome(echo, { headers })).toMatch(/^Gatehouse\/\S+ token$/);
  expect(await outcome(hop, { headers })).toMatch(/^Gatehouse\/\S+ undefined$/);
});

it('connects to the address that was checked, and checks again after a redirect', async () => {
  let reached = 0;
  const inner = await serve((_request, response) => response.end(String(++reached)));
  const outer = await serve((_request, response) => response.writeHead(302, { location: inner }).end());
  // The first host passes for a public one, under a name that only the check can resolve.
  vi.mocked(resolveHost).mockResolvedValueOnce('127.0.0.1');
  const url = outer.replace('127.0.0.1', 'public.localhost');
  expect(await outcome(url, { allowPrivate: false })).toMatch(/^Refusal: 127.0.0.1 is a private address/);
  expect(reached).toBe(0);
});

it.each([
  ['identity', (text: string) => Buffer.from(text)],
  ['gzip', gzipSync],
  ['br', brotliCompressSync],
])('caps the size of %s content once it is unpacked', async (encoding, pack) => {
  const text = 'x'.repeat(5_000);
  const url = await serve((_request, response) =>
    response.writeHead(200, { 'content-encoding': encoding }).end(pack(text)),
  );
  expect(await outcome(url, { maxBytes: 5_000 })).toBe(text);
  expect(await outcome(url, { maxBytes: 4_999 })).toMatch(/^Refusal: .*larger than 4999 bytes/);
});

it('gives a plain cause for each failure, without the path', async () => {
  const origin = await serve(({ url = '' }, response) => {
    if (url.endsWith('loop')) response.writeHead(302, { location: url }).end();
    else if (url.endsWith('stall')) response.write('Admin=');
    else if (url.endsWith('cut'))
      response.writeHead(200, { 'content-length': 99 }).write('Admin=', () => response.destroy());
    else response.writeHead(404).end();
  });
  const causes = {
    loop: /more than 5 times/,
    stall: /too long/,
    cut: /closed the connection/,
    gone: /HTTP 404/,
  };
  for (const [path, cause] of Object.entries(causes)) {
    const message = await outcome(
      `${origin}/${SECRET_PATH}/${path}`,
      path === 'stall' ? { timeoutMs: 200 } : {},
    );
    expect(message).toMatch(cause);
    expect(message).not.toContain(SECRET_PATH);
  }
});

it('does not hang on a server that switches protocols', async () => {
  const url = await serve((_request, response) =>
    response.writeHead(101, { connection: 'upgrade', upgrade: 'websocket' }).end(),
  );
  expect(await outcome(url)).toMatch(/did not answer as a web server does/);
});

it('follows a redirect to an address in unescaped UTF-8', async () => {
  const url = await serve((request, response) =>
    request.url?.startsWith('/moved/')
      ? response.end(decodeURIComponent(request.url))
      : request.socket.end('HTTP/1.1 302 Found\r\nLocation: /moved/баны.cfg\r\nContent-Length: 0\r\n\r\n'),
  );
  expect(await outcome(url)).toBe('/moved/баны.cfg');
});
