import { createServer } from 'node:http';
import { getRequestListener, type HttpBindings } from '@hono/node-server';
import { Hono } from 'hono';
import type { App } from '../db/app.ts';
import { isDatabaseOutage } from '../db/outage.ts';
import { SECOND } from '../platform/clock.ts';
import { FetchRecorder } from '../sync/served/fetches.ts';
import { ListCache } from '../sync/served/list-cache.ts';
import { apiRoutes } from './api/index.ts';
import { healthRoutes } from './health.ts';
import { listen } from './listen.ts';
import { listRoutes, serveFreshList } from './lists.ts';
import { metricsRoutes } from './metrics/route.ts';
import { webRoutes } from './web/index.ts';
import { linkPages } from './web/link-pages.ts';

const DRAIN_MS = 10 * SECOND;

export interface HttpServer {
  port: number;
  /** Lets the requests that have begun finish. */
  stop(): Promise<void>;
}

/** What the health and metrics routes ask of the rest of the bot. */
export interface Probes {
  discordProblem(): string | undefined;
  metrics(): Promise<string>;
}

export async function startHttp(app: App, probes: Probes): Promise<HttpServer> {
  const cache = new ListCache(app);
  const fetches = new FetchRecorder(app);
  const routes = new Hono<{ Bindings: HttpBindings }>()
    .route('/', listRoutes(app, cache, fetches))
    .route('/', healthRoutes(app, probes.discordProblem))
    .route('/', metricsRoutes(app, probes.metrics))
    .route('/', linkPages(app))
    .route('/', webRoutes(app))
    .route('/', apiRoutes(app))
    .onError((err, c) => {
      if (isDatabaseOutage(err)) return c.text('The database cannot be reached. Try again shortly.\n', 503);
      // The path is not logged, since a list's path holds its secret.
      app.log.error({ err }, 'An HTTP request failed');
      return c.text('Something went wrong on our side.\n', 500);
    });

  // Without `hostname`, a request with no Host header, such as HAProxy's health check, is refused.
  const route = getRequestListener(routes.fetch, { hostname: 'localhost' });
  const server = createServer((request, response) => {
    if (!serveFreshList(cache, fetches, request, response)) void route(request, response);
  });
  const port = await listen(server, app.settings).catch(async (error: unknown) => {
    cache.close();
    await fetches.stop();
    throw error;
  });
  return {
    port,
    async stop() {
      const closed = new Promise((resolve) => server.close(resolve));
      const idle = setInterval(() => server.closeIdleConnections(), 50);
      const overdue = setTimeout(() => server.closeAllConnections(), DRAIN_MS);
      await closed;
      clearInterval(idle);
      clearTimeout(overdue);
      await fetches.stop();
      cache.close();
    },
  };
}
