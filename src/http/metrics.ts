import { Hono } from 'hono';
import type { App } from '../core/app.ts';

export function metricsRoutes(_app: App): Hono {
  return new Hono();
}
