import type { Context } from 'hono';
import type { KeyActor } from '../../access/actor.ts';
import { atLeast } from '../../access/levels.ts';
import type { App } from '../../db/app.ts';
import { findKey, useKey } from '../../orgs/keys/authenticate.ts';
import { forbidden, notFound, Refusal } from '../../platform/errors.ts';
import { Unauthorized } from './errors.ts';
import { requirePathIds } from './path-ids.ts';
import { type RateLimiter, REQUESTS_PER_SECOND } from './rate-limit.ts';
import { bearerToken, callerAddress } from './request.ts';
import type { Route } from './route.ts';

/** Refuses in the order 401, 429, 404, 403, and all before the input is read, so no answer gives more away. */
export async function admit(c: Context, app: App, limiter: RateLimiter, route: Route): Promise<KeyActor> {
  const secret = bearerToken(c);
  if (!secret)
    throw new Unauthorized('Send a key as "Authorization: Bearer gh_…". /apikey create makes one.');
  const key = await findKey(app, secret);
  if (!key) throw new Unauthorized('That key is unknown or was revoked. /apikey create makes a new one.');
  if (!limiter.take(key.id)) {
    throw new Refusal(
      'rate_limited',
      `This key passed ${REQUESTS_PER_SECOND} requests a second. Wait a second, then go on.`,
    );
  }
  if ((c.req.param('orgId')?.toLowerCase() ?? key.orgId) !== key.orgId) {
    throw notFound('This key has no community with that id. GET /api/me gives its orgId.');
  }

  const { actor, org } = await useKey(app, key, callerAddress(c, app.settings.trustProxy));
  const { level } = actor.key;
  const seen = { db: app.db, org, actor, level, now: app.clock.now() };
  await requirePathIds(app, seen, route.path, c.req.param());
  if (atLeast(level, route.level)) return actor;
  const why = level === key.level ? '' : ', since its maker was demoted';
  throw forbidden(
    `That needs a ${route.level} key, and this one is a ${level}${why}. A manager can make one with /apikey create.`,
  );
}
