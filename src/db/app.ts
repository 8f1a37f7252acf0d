import type { Logger } from 'pino';
import type { Clock } from '../platform/clock.ts';
import type { Vault } from '../platform/secrets.ts';
import type { Settings } from '../platform/settings.ts';
import type { Database, Leases } from './database.ts';
import type { Signals } from './signals.ts';
import type { Db } from './tables.ts';

/** What every use case is given. */
export interface App {
  db: Db;
  lull: Database['lull'];
  leases: Leases;
  signals: Signals;
  clock: Clock;
  log: Logger;
  settings: Settings;
  vault: Vault;
}
