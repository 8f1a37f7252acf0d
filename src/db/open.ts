import { existsSync } from 'node:fs';
import { join } from 'node:path';
import type { Settings } from '../platform/settings.ts';
import type { Database } from './database.ts';

type Where = Pick<Settings, 'databaseUrl' | 'dataDir'>;

/** False when opening it would make a new embedded one. */
export function databaseExists({ databaseUrl, dataDir }: Where): boolean {
  return databaseUrl !== undefined || existsSync(join(dataDir, 'database'));
}

export function databaseName({ databaseUrl, dataDir }: Where): string {
  return databaseUrl ? 'the PostgreSQL database' : `the embedded database in ${dataDir}`;
}

/** Loads only the driver that is needed: the embedded one is large. */
export async function openDatabase(settings: Where): Promise<Database> {
  if (settings.databaseUrl) return (await import('./postgres.ts')).openPostgres(settings.databaseUrl);
  return (await import('./embedded.ts')).openEmbedded(settings.dataDir);
}
