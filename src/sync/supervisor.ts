import { system } from '../access/actor.ts';
import { change } from '../access/change.ts';
import type { App } from '../db/app.ts';
import { concerns, type Signal } from '../db/signals.ts';
import { SECOND } from '../platform/clock.ts';
import { startLoop } from '../platform/loop.ts';
import { Turns } from '../platform/turns.ts';
import { requestCheck } from '../servers/check.ts';
import { serverById } from '../servers/queries.ts';
import { ServerWorker, type Shared } from './worker.ts';

/** How soon a server whose process has died is taken over. */
const CLAIM_EVERY_MS = 2 * SECOND;

/** Runs a worker for each game server that no other process has. Gives the function that stops them all. */
export function startWorkers(app: App): () => Promise<void> {
  const shared: Shared = { bulk: new Turns(), longListLock: { taken: false } };
  const workers = new Map<string, { id: string; orgId: string; worker: ServerWorker }>();
  const leaving = new Map<string, Promise<void>>();
  /** Servers whose lease was lost under a running worker, which may have sent one command too many. */
  const needingCheck = new Set<string>();

  const dismiss = (id: string, stopping: Promise<void>): void => {
    workers.delete(id);
    const stopped = stopping.then(() => app.leases.release(`server:${id}`));
    leaving.set(
      id,
      stopped.finally(() => leaving.delete(id)),
    );
  };

  const loop = startLoop(app, 'Starting workers', async () => {
    const held = new Set<string>();
    for (const { id, orgId } of await app.db.selectFrom('servers').select(['id', 'orgId']).execute()) {
      if (leaving.has(id)) continue;
      if (await app.leases.acquire(`server:${id}`)) {
        held.add(id);
        if (!workers.has(id)) workers.set(id, { id, orgId, worker: new ServerWorker(app, id, shared) });
      } else if (needingCheck.has(id)) await requestDriftCheck(app, orgId, id);
      if (!leaving.has(id)) needingCheck.delete(id);
    }
    for (const [id, { worker }] of workers) if (!held.has(id)) dismiss(id, worker.stop());
    return CLAIM_EVERY_MS;
  });

  const tell = (call: (worker: ServerWorker) => void) => (signal: Signal) => {
    for (const each of workers.values()) if (concerns(signal, each)) call(each.worker);
  };
  const listeners = [
    app.leases.onLost?.(() => {
      for (const [id, { worker }] of workers) {
        needingCheck.add(id);
        dismiss(id, worker.abandon());
      }
    }),
    app.signals.on('servers', () => loop.wake()),
    app.signals.on(
      'servers',
      tell((worker) => worker.wake()),
    ),
    app.signals.on(
      'fetched',
      tell((worker) => worker.wake()),
    ),
    app.signals.on(
      'bans',
      tell((worker) => worker.bansChanged()),
    ),
    app.signals.on(
      'orders',
      tell((worker) => worker.ordersPlaced()),
    ),
    app.signals.on(
      'whitelist',
      tell((worker) => worker.whitelistChanged()),
    ),
  ];

  return async () => {
    for (const stopListening of listeners) stopListening?.();
    await loop.stop();
    for (const [id, { worker }] of workers) dismiss(id, worker.stop());
    await Promise.all(leaving.values());
  };
}

/** Has the server's new worker, in another process, compare everything again. */
function requestDriftCheck(app: App, orgId: string, serverId: string): Promise<void> {
  return change(app, system(orgId), 'manager', async (tx) => {
    const server = await serverById(tx.db, serverId);
    if (server) await requestCheck(tx, server);
  });
}
