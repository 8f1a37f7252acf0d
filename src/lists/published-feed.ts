import type { App } from '../core/app.ts';
import type { ListSource } from './list-cache.ts';

export function publishedFeed(_app: App, _token: string): ListSource {
  return { topic: 'bans', render: async () => undefined };
}
