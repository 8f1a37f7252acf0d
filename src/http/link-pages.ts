import { Hono } from 'hono';
import type { App } from '../core/app.ts';

export function linkPages(_app: App): Hono {
  return new Hono();
}
