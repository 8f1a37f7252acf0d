import type { DestinationStream } from 'pino';
import { registry } from '../commands/index.ts';
import type { App } from '../src/core/app.ts';
import { type Clock, systemClock } from '../src/core/clock.ts';
import { createKey, findKey } from '../src/core/key.ts';
import { createLog } from '../src/core/log.ts';
import { createVault } from '../src/core/secrets.ts';
import type { Settings } from '../src/core/settings.ts';
import { Signals } from '../src/core/signals.ts';
import type { Database } from '../src/db/database.ts';
import { migrate } from '../src/db/migrate.ts';
import { openDatabase } from '../src/db/open.ts';
import { Gateway, type GatewayState } from '../src/discord/gateway.ts';
import { startHttp } from '../src/http/server.ts';
import { startWorkers } from '../src/sync/supervisor.ts';
import { type Sweeps, startSweeps } from './sweeps.ts';

export interface BotOptions {
  clock?: Clock;
  /** One that the caller opened, and will close. */
  database?: Database;
  logTo?: DestinationStream;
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
  const stop = async (): Promise<void> => {
    for (const step of undo.splice(0).reverse()) await step();
  };

  try {
    const database = options.database ?? (await openDatabase(settings));
    if (!options.database) undo.push(() => database.close());
    await migrate(database.db);
    const app: App = {
      db: database.db,
      leases: database.leases,
      signals: new Signals(database.peers),
      clock: options.clock ?? systemClock,
      log: createLog(settings, options.logTo),
      settings,
      vault: createVault((await findKey(settings)) ?? (await createKey(settings))),
    };
    undo.push(() => app.signals.close());

    // The port is taken first, so that finding it in use spends no Discord login.
    let gateway: Gateway | undefined;
    const http = await startHttp(app, () => gateway?.problem());
    settings.httpPort = http.port;
    const stopWorkers = startWorkers(app);
    const sweeps = startSweeps(app);
    if (settings.discordToken) gateway = new Gateway(app, settings.discordToken, registry);
    // Commands and requests that are in flight may be waiting for a worker, so those stop last.
    undo.push(stopWorkers, () => Promise.all([gateway?.stop(), http.stop(), sweeps.stop()]));
    return { app, sweeps, discord: gateway?.started, stop };
  } catch (error) {
    await stop();
    throw error;
  }
}
