import type { Logger } from 'pino';
import type { Leases } from '../db/database.ts';
import type { Db } from '../db/tables.ts';
import type { Clock } from './clock.ts';
import type { Vault } from './secrets.ts';
import type { Settings } from './settings.ts';
import type { Signals } from './signals.ts';

/** What every use case is given. */
export interface App {
  db: Db;
  leases: Leases;
  signals: Signals;
  clock: Clock;
  log: Logger;
  settings: Settings;
  vault: Vault;
}
