import { Hono } from 'hono';
import type { App } from '../db/app.ts';
import { databaseAnswers } from '../db/outage.ts';

/** Lets `doctor` tell this Gatehouse from whatever else may answer at its address. */
export const INSTANCE_HEADER = 'gatehouse-instance';

/** `discordProblem` gives what is wrong with the Discord connection, if anything is. */
export function healthRoutes(app: App, discordProblem: () => string | undefined): Hono {
  return new Hono()
    .get('/healthz', (c) => c.text('ok\n', 200, { [INSTANCE_HEADER]: app.vault.id }))
    .get('/readyz', async (c) => {
      const problem = (await databaseAnswers(app.db)) ? discordProblem() : 'The database cannot be reached.';
      return problem ? c.text(`${problem}\n`, 503) : c.text('ready\n');
    });
}
