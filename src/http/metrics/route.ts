import { timingSafeEqual } from 'node:crypto';
import { Hono } from 'hono';
import { Registry } from 'prom-client';
import type { App } from '../../db/app.ts';
import { hashToken } from '../../platform/secrets.ts';

/** Hashes are all one length, so comparing them gives away nothing of the token's. */
const digest = (token: string): Buffer => Buffer.from(hashToken(token));

export function metricsRoutes({ settings }: App, scrape: () => Promise<string>): Hono {
  return new Hono().get('/metrics', async (c) => {
    if (!settings.metricsToken) return c.text('Metrics are off. Set METRICS_TOKEN to turn them on.\n', 404);
    const [, given = ''] = /^Bearer +(.+)$/i.exec(c.req.header('authorization') ?? '') ?? [];
    if (!timingSafeEqual(digest(given), digest(settings.metricsToken))) {
      return c.text('Send METRICS_TOKEN as "Authorization: Bearer …".\n', 401, {
        'www-authenticate': 'Bearer',
      });
    }
    return c.text(await scrape(), 200, { 'content-type': Registry.PROMETHEUS_CONTENT_TYPE });
  });
}
