import { type Context, Hono } from 'hono';
import type { App } from '../core/app.ts';
import type { FetchRecorder } from '../lists/fetches.ts';
import type { List, ListCache, ListSource } from '../lists/list-cache.ts';
import { publishedFeed } from '../lists/published-feed.ts';
import { groupAdmins, type Reader, serverAdmins, serverBans, tagAdmins } from '../lists/sources.ts';

/** A person checking the address, or Discord previewing it, is not the game server fetching its list. */
const NOT_A_GAME = /^(Mozilla|Gatehouse)\//;

export function listRoutes(app: App, cache: ListCache, fetches: FetchRecorder): Hono {
  const respond = (c: Context, list: List | undefined, which?: 'bans' | 'admins'): Response => {
    if (!list) return c.text('There is no list at this address. It may have been rotated or deleted.\n', 404);
    if (which && c.req.raw.method === 'GET' && !NOT_A_GAME.test(c.req.header('user-agent') ?? ''))
      fetches.record(which, list);
    const headers = { etag: list.etag, 'cache-control': 'no-cache', vary: 'user-agent' };
    if (c.req.header('if-none-match')?.includes(list.etag))
      return new Response(null, { status: 304, headers });
    return new Response(list.body, { headers: { ...headers, 'content-type': 'text/plain; charset=utf-8' } });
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
  ): Response | Promise<Response> => {
    const reader = c.req.header('user-agent')?.startsWith('Gatehouse/') ? 'follower' : 'anyone';
    return serve(c, `${source.name} ${reader} ${id}`, () => source(app, id, reader), 'admins');
  };

  return new Hono()
    .get('/lists/:token/bans.cfg', (c) => {
      const token = c.req.param('token');
      return serve(c, `bans ${token}`, () => serverBans(app, token), 'bans');
    })
    .get('/lists/:token/admins.cfg', (c) => serveAdmins(c, serverAdmins, c.req.param('token')))
    .get('/feeds/:token/bans.cfg', (c) => {
      const token = c.req.param('token');
      return serve(c, `feed ${token}`, () => publishedFeed(app, token));
    })
    .get('/org/:org/tag/:tagId', (c) => serveAdmins(c, tagAdmins, c.req.param('tagId').toLowerCase()))
    .get('/org/:org/:groupId', (c) => serveAdmins(c, groupAdmins, c.req.param('groupId').toLowerCase()));
}
