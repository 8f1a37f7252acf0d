import type { DestinationStream } from 'pino';
import type { App } from '../src/db/app.ts';
import type { Database } from '../src/db/database.ts';
import { Signals } from '../src/db/signals.ts';
import { type Clock, systemClock } from '../src/platform/clock.ts';
import { createLog } from '../src/platform/log.ts';
import { createVault } from '../src/platform/secrets.ts';
import type { Settings } from '../src/platform/settings.ts';

export interface AppOptions {
  clock?: Clock;
  logTo?: DestinationStream;
}

export function createApp(
  settings: Settings,
  database: Database,
  key: string,
  options: AppOptions = {},
): App {
  return {
    db: database.db,
    lull: database.lull,
    leases: database.leases,
    signals: new Signals(database.peers),
    clock: options.clock ?? systemClock,
    log: createLog(settings, options.logTo),
    settings,
    vault: createVault(key),
  };
}
