import type { Settings } from '../core/settings.ts';
import type { Database } from './database.ts';

/** Loads only the driver that is needed: the embedded one is large. */
export async function openDatabase(settings: Pick<Settings, 'databaseUrl' | 'dataDir'>): Promise<Database> {
  if (settings.databaseUrl) return (await import('./postgres.ts')).openPostgres(settings.databaseUrl);
  return (await import('./embedded.ts')).openEmbedded(settings.dataDir);
}
