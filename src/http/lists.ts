import type { IncomingMessage, ServerResponse } from 'node:http';
import { type Context, Hono } from 'hono';
import type { App } from '../db/app.ts';
import type { FetchRecorder } from '../sync/served/fetches.ts';
import type { List, ListCache, ListSource } from '../sync/served/list-cache.ts';
import { publishedFeed } from '../sync/served/published-feed.ts';
import { groupAdmins, type Reader, serverAdmins, serverBans, tagAdmins } from '../sync/served/sources.ts';

/** A person checking the address, or Discord previewing it, is not the game server fetching its list. */
const NOT_A_GAME = /^(Mozilla|curl|Wget|Gatehouse)\//;
const TEXT = 'text/plain; charset=utf-8';

/**
 * Answers a game server whose list is fresh, and gives false for any other request. Going through the router
 * would cost nearly half as much again as sending a list of 10,000.
 */
export function serveFreshList(
  cache: ListCache,
  fetches: FetchRecorder,
  { method, url = '', headers }: IncomingMessage,
  response: ServerResponse,
): boolean {
  const list = method === 'GET' && url.startsWith('/lists/') ? cache.fresh(url) : undefined;
  if (!list || headers['if-none-match'] || NOT_A_GAME.test(headers['user-agent'] ?? '')) return false;
  fetches.record(url.endsWith('/bans.cfg') ? 'bans' : 'admins', list);
  response.writeHead(
    200,
    Object.assign(cachingHeaders(list), { 'content-type': TEXT, 'content-length': list.body.length }),
  );
  response.end(list.body);
  return true;
}

function cachingHeaders({ etag }: List): Record<string, string> {
  return { etag, 'cache-control': 'no-cache', vary: 'user-agent' };
}

/** A server's own lists are cached under their paths, by which `serveFreshList` finds them. */
export function listRoutes(app: App, cache: ListCache, fetches: FetchRecorder): Hono {
  const respond = (c: Context, list: List | undefined, which?: 'bans' | 'admins'): Response => {
    if (!list) return c.text('There is no list at this address. It may have been rotated or deleted.\n', 404);
    if (which && c.req.raw.method === 'GET' && !NOT_A_GAME.test(c.req.header('user-agent') ?? ''))
      fetches.record(which, list);
    const headers = cachingHeaders(list);
    if (c.req.header('if-none-match')?.includes(list.etag))
      return new Response(null, { status: 304, headers });
    return new Response(list.body, { headers: { ...headers, 'content-type': TEXT } });
  };

  // With nothing to await, the response for a list that is fresh goes out in the same tick.
  const serve = (
    c: Context,
    key: string,
    source: () => ListSource,
    which?: 'bans' | 'admins',
  ): Response | Promise<Response> => {
    const fresh = cache.fresh(key);
    if (fresh) return respond(c, fresh, which);
    return cache.get(key, source).then((list) => respond(c, list, which));
  };

  const serveAdmins = (
    c: Context,
    source: (app: App, id: string, reader: Reader) => ListSource,
    id: string,
    key = `${source.name} ${id}`,
  ): Response | Promise<Response> => {
    const reader = c.req.header('user-agent')?.startsWith('Gatehouse/') ? 'follower' : 'anyone';
    return serve(c, reader === 'anyone' ? key : `${reader} ${key}`, () => source(app, id, reader), 'admins');
  };

  return new Hono()
    .get('/lists/:token/bans.cfg', (c) => {
      const token = c.req.param('token');
      return serve(c, `/lists/${token}/bans.cfg`, () => serverBans(app, token), 'bans');
    })
    .get('/lists/:token/admins.cfg', (c) => {
      const token = c.req.param('token');
      return serveAdmins(c, serverAdmins, token, `/lists/${token}/admins.cfg`);
    })
    .get('/feeds/:token/bans.cfg', (c) => {
      const token = c.req.param('token');
      return serve(c, `feed ${token}`, () => publishedFeed(app, token));
    })
    .get('/org/:org/tag/:tagId', (c) => serveAdmins(c, tagAdmins, c.req.param('tagId').toLowerCase()))
    .get('/org/:org/:groupId', (c) => serveAdmins(c, groupAdmins, c.req.param('groupId').toLowerCase()));
}
