import { Hono } from 'hono';
import { sql } from 'kysely';
import type { App } from '../core/app.ts';

/** `discordProblem` says why Discord is not as it should be, if it is not. */
export function healthRoutes(app: App, discordProblem: () => string | undefined): Hono {
  return new Hono()
    .get('/healthz', (c) => c.text('ok\n'))
    .get('/readyz', async (c) => {
      const databaseProblem = await sql`select 1`.execute(app.db).then(
        () => undefined,
        () => 'The database cannot be reached.',
      );
      const problem = databaseProblem ?? discordProblem();
      return problem ? c.text(`${problem}\n`, 503) : c.text('ready\n');
    });
}
