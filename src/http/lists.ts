import type { IncomingMessage, ServerResponse } from 'node:http';
import type { HttpBindings } from '@hono/node-server';
import { RESPONSE_ALREADY_SENT } from '@hono/node-server/utils/response';
import { type Context, Hono } from 'hono';
import type { App } from '../db/app.ts';
import type { FetchRecorder, ListKind } from '../sync/served/fetches.ts';
import type { List, ListCache, ListSource } from '../sync/served/list-cache.ts';
import { publishedFeed } from '../sync/served/published-feed.ts';
import { groupAdmins, type Reader, serverAdmins, serverBans, tagAdmins } from '../sync/served/sources.ts';

/** A person checking the address, or Discord previewing it, is not the game server fetching its list. */
const NOT_A_GAME = /^(Mozilla|curl|Wget|Gatehouse)\//;
const TEXT = 'text/plain; charset=utf-8';

type Node = { Bindings: HttpBindings };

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
  const kind = url.endsWith('/bans.cfg') ? 'bans' : 'admins';
  if (fetches.isNews(list)) recordOnceSent(fetches, kind, list, response);
  send(list, response);
  return true;
}

function headersOf({ etag }: List): string[] {
  return ['etag', etag, 'cache-control', 'no-cache', 'vary', 'user-agent'];
}

function send(list: List, response: ServerResponse): void {
  response.writeHead(200, [...headersOf(list), 'content-type', TEXT, 'content-length', String(list.length)]);
  // Ending with no bytes would cost a write of its own.
  for (const { bytes } of list.pieces.slice(0, -1)) response.write(bytes);
  response.end(list.pieces.at(-1)?.bytes);
}

/** A download that broke off leaves the game with the list that it had. */
function recordOnceSent(fetches: FetchRecorder, kind: ListKind, list: List, response: ServerResponse): void {
  const { socket } = response;
  response.once('finish', () => {
    if (!socket?.errored) fetches.record(kind, list);
  });
}

/** A server's own lists are cached under their paths, by which `serveFreshList` finds them. */
export function listRoutes(app: App, cache: ListCache, fetches: FetchRecorder): Hono<Node> {
  const respond = (c: Context<Node>, list: List | undefined, kind?: ListKind): Response => {
    if (!list) return c.text('There is no list at this address. It may have been rotated or deleted.\n', 404);
    const { incoming, outgoing } = c.env;
    if (kind && incoming.method === 'GET' && !NOT_A_GAME.test(c.req.header('user-agent') ?? ''))
      recordOnceSent(fetches, kind, list, outgoing);
    if (c.req.header('if-none-match')?.includes(list.etag)) outgoing.writeHead(304, headersOf(list)).end();
    else send(list, outgoing);
    return RESPONSE_ALREADY_SENT;
  };

  // With nothing to await, the response for a list that is fresh goes out in the same tick.
  const serve = (
    c: Context<Node>,
    key: string,
    source: () => ListSource,
    kind?: ListKind,
  ): Response | Promise<Response> => {
    const fresh = cache.fresh(key);
    if (fresh) return respond(c, fresh, kind);
    return cache.get(key, source).then((list) => respond(c, list, kind));
  };

  const serveAdmins = (
    c: Context<Node>,
    source: (app: App, id: string, reader: Reader) => ListSource,
    id: string,
    key = `${source.name} ${id}`,
  ): Response | Promise<Response> => {
    const reader = c.req.header('user-agent')?.startsWith('Gatehouse/') ? 'follower' : 'anyone';
    return serve(c, reader === 'anyone' ? key : `${reader} ${key}`, () => source(app, id, reader), 'admins');
  };

  return new Hono<Node>()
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
