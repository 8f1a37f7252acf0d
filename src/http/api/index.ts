import { Hono } from 'hono';
import type { App } from '../../db/app.ts';
import { admit } from './admit.ts';
import { describeApi } from './document.ts';
import { errorResponse, failureResponse } from './errors.ts';
import { RateLimiter } from './rate-limit.ts';
import { appealRoutes } from './routes/appeals.ts';
import { banRoutes } from './routes/bans.ts';
import { feedRoutes } from './routes/feeds.ts';
import { groupRoutes } from './routes/groups.ts';
import { memberRoutes } from './routes/members.ts';
import { moderationRoutes } from './routes/moderation.ts';
import { orgRoutes } from './routes/org.ts';
import { playerRoutes } from './routes/players.ts';
import { remoteListRoutes } from './routes/remote-lists.ts';
import { seedingRoutes } from './routes/seeding.ts';
import { serverBanRoutes } from './routes/server-bans.ts';
import { serverRoutes } from './routes/servers.ts';
import { settingsRoutes } from './routes/settings.ts';
import { staffRoutes } from './routes/staff.ts';
import { tagRoutes } from './routes/tags.ts';
import { templateRoutes } from './routes/templates.ts';
import { transferRoutes } from './routes/transfer.ts';

const SECTIONS = {
  Community: [...orgRoutes, ...settingsRoutes],
  Staff: staffRoutes,
  Bans: [...banRoutes, ...serverBanRoutes],
  Templates: templateRoutes,
  Moderation: moderationRoutes,
  Appeals: appealRoutes,
  Servers: serverRoutes,
  Groups: [...groupRoutes, ...memberRoutes, ...remoteListRoutes],
  Seeding: seedingRoutes,
  Tags: tagRoutes,
  Players: playerRoutes,
  'Import and export': transferRoutes,
  Feeds: feedRoutes,
};

export function apiRoutes(app: App): Hono {
  const limiter = new RateLimiter(app.clock);
  let document: object | undefined;
  const api = new Hono({ strict: false })
    .get('/api/openapi.json', (c) => {
      document ??= describeApi(SECTIONS);
      return c.json(document);
    })
    .notFound((c) =>
      errorResponse(
        'not_found',
        `There is no ${c.req.method} route at this path. /api/openapi.json lists them.`,
      ),
    )
    .onError((error) => failureResponse(app, error));

  for (const route of Object.values(SECTIONS).flat()) {
    api.on(route.method, route.path.replace(/\{(\w+)\}/g, ':$1'), async (c) => {
      try {
        return await route.respond(c, app, await admit(c, app, limiter, route));
      } catch (error) {
        return failureResponse(app, error, route.spellings);
      }
    });
  }
  // With a router of its own, the API adds one pattern to the one that finds the lists, and no middleware.
  return new Hono().all('/api/*', (c) => api.fetch(c.req.raw, c.env));
}
