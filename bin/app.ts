import type { DestinationStream } from 'pino';
import type { App } from '../src/core/app.ts';
import { type Clock, systemClock } from '../src/core/clock.ts';
import { createLog } from '../src/core/log.ts';
import { createVault } from '../src/core/secrets.ts';
import type { Settings } from '../src/core/settings.ts';
import { Signals } from '../src/core/signals.ts';
import type { Database } from '../src/db/database.ts';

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
    leases: database.leases,
    signals: new Signals(database.peers),
    clock: options.clock ?? systemClock,
    log: createLog(settings, options.logTo),
    settings,
    vault: createVault(key),
  };
}
