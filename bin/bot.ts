import { registry } from '../commands/index.ts';
import type { App } from '../src/db/app.ts';
import type { Database } from '../src/db/database.ts';
import { openDatabase } from '../src/db/open.ts';
import { sealedPasswords } from '../src/db/schema.ts';
import { Gateway, type GatewayState } from '../src/discord/gateway.ts';
import { Metrics } from '../src/http/metrics/metrics.ts';
import { startHttp } from '../src/http/server.ts';
import { systemClock } from '../src/platform/clock.ts';
import { StartupError } from '../src/platform/errors.ts';
import { createKey, findKey, keyProblem } from '../src/platform/key.ts';
import type { Settings } from '../src/platform/settings.ts';
import { startWorkers } from '../src/sync/supervisor.ts';
import { type AppOptions, createApp } from './app.ts';
import { backUpForCaller } from './backup.ts';
import { survey } from './doctor/survey.ts';
import { upgrade } from './migrate.ts';
import { type Sweeps, startSweeps } from './sweeps.ts';

export interface BotOptions extends AppOptions {
  /** One that the caller opened, and will close. */
  database?: Database;
}

export interface Bot {
  app: App;
  sweeps: Sweeps;
  /** How connecting went. Undefined when there is no token. */
  discord: Promise<GatewayState> | undefined;
  /** Finishes what is in flight, and lets go of everything. */
  stop(): Promise<void>;
}

/** Wires every part together and starts it. Throws a `StartupError` for what the user must mend. */
export async function startBot(given: Settings, options: BotOptions = {}): Promise<Bot> {
  const settings = { ...given };
  const undo: (() => unknown)[] = [];
  const unwind = async (): Promise<void> => {
    const step = undo.pop();
    // One that fails must not leave the database open.
    if (step) await Promise.resolve().then(step).finally(unwind);
  };

  try {
    const database = options.database ?? (await openDatabase(settings));
    if (!options.database) undo.push(() => database.close());
    await upgrade(database, settings, (options.clock ?? systemClock).now());
    const key = await findKey(settings);
    const problem = keyProblem(settings, key, await sealedPasswords(database.db));
    // A new key would hide that the old one is only mislaid. With a wrong one, the lists can still be served.
    if (problem && !key) throw new StartupError(problem);
    const app = createApp(settings, database, key ?? (await createKey(settings)), options);
    if (problem) app.log.warn(problem);
    database.answer?.((question) => answer(app, question));
    undo.push(() => app.signals.close());

    // The port is taken first, so that finding it in use spends no Discord login.
    let gateway: Gateway | undefined;
    const metrics = new Metrics(app);
    const http = await startHttp(app, {
      discordProblem: () => gateway?.problem(),
      metrics: () => metrics.scrape(gateway?.connected ?? false),
    });
    settings.httpPort = http.port;
    const stopWorkers = startWorkers(app);
    const sweeps = startSweeps(app);
    if (settings.discordToken)
      gateway = new Gateway({ app, token: settings.discordToken, registry, metrics });
    // Commands and requests that are in flight may be waiting for a worker, so those stop last.
    undo.push(stopWorkers, () => Promise.all([gateway?.stop(), http.stop(), sweeps.stop()]));
    return { app, sweeps, discord: gateway?.started, stop: unwind };
  } catch (error) {
    await unwind();
    throw error;
  }
}

/** What `gatehouse backup` and `doctor` ask of a bot that has the embedded database open. */
async function answer(app: App, question: string): Promise<unknown> {
  if (question === 'backup') return backUpForCaller(app);
  if (question === 'survey') return survey(app, async () => true);
  throw new Error('The running Gatehouse is of another version: restart it, and try again.');
}
