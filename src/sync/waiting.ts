import { countWaiting, type Waiting } from '../bans/entries.ts';
import type { App } from '../db/app.ts';
import type { Server } from '../db/tables.ts';
import { countSlotsWaiting } from './slots/wanted.ts';

/** The bans, unbans and whitelist changes that the server has yet to confirm. While it is down, all have failed. */
export async function changesWaiting(
  { db, clock }: Pick<App, 'db' | 'clock'>,
  server: Server,
): Promise<Waiting> {
  const bans = await countWaiting(db, server);
  const waiting = bans.waiting + (await countSlotsWaiting(db, server, clock.now()));
  return { waiting, failed: !server.connectedAt && server.lastError !== null ? waiting : bans.failed };
}
