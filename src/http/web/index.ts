import { Hono } from 'hono';
import type { App } from '../../db/app.ts';
import type { Responder } from './router.ts';

/** Every path in `routes.ts` is below one of these. */
const ROOTS = ['/app', '/appeal', '/a', '/bans'];

/** The pages are loaded at the first visit, so a bot whose dashboard is never opened keeps none of them in memory. */
export function webRoutes(app: App): Hono {
  let loading: Promise<Responder> | undefined;
  const load = async (): Promise<Responder> => {
    const [{ createResponder }, { ROUTES }] = await Promise.all([
      import('./router.ts'),
      import('./routes.ts'),
    ]);
    return createResponder(app, ROUTES);
  };
  const paths = ROOTS.map((root) => `${root}/*`);
  return new Hono().on(['GET', 'POST'], paths, async (c) => {
    loading ??= load();
    return (await loading)(c);
  });
}
