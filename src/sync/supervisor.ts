import type { App } from '../core/app.ts';
import { SECOND } from '../core/clock.ts';
import { startLoop } from '../core/loop.ts';
import { concerns, type Signal } from '../core/signals.ts';
import { Turns } from '../core/turns.ts';
import { ServerWorker, type Shared } from './worker.ts';

/** How soon a server whose process has died is taken over. */
const CLAIM_EVERY_MS = 2 * SECOND;

/** Runs a worker for each game server that no other process has. Gives the function that stops them all. */
export function startWorkers(app: App): () => Promise<void> {
  const shared: Shared = { bulk: new Turns(), longList: { taken: false } };
  const workers = new Map<string, { id: string; orgId: string; worker: ServerWorker }>();
  const leaving = new Map<string, Promise<void>>();

  const dismiss = (id: string, worker: ServerWorker): void => {
    workers.delete(id);
    const stopped = worker.stop().then(() => app.leases.release(`server:${id}`));
    leaving.set(
      id,
      stopped.finally(() => leaving.delete(id)),
    );
  };

  const loop = startLoop(app, 'Starting workers', async () => {
    const held = new Set<string>();
    try {
      for (const { id, orgId } of await app.db.selectFrom('servers').select(['id', 'orgId']).execute()) {
        if (leaving.has(id) || !(await app.leases.acquire(`server:${id}`))) continue;
        held.add(id);
        if (!workers.has(id)) workers.set(id, { id, orgId, worker: new ServerWorker(app, id, shared) });
      }
    } finally {
      // With the database out of reach the leases are gone too, and another process may have them.
      for (const [id, { worker }] of workers) if (!held.has(id)) dismiss(id, worker);
    }
    return CLAIM_EVERY_MS;
  });

  const tell = (call: (worker: ServerWorker) => void) => (signal: Signal) => {
    for (const each of workers.values()) if (concerns(signal, each)) call(each.worker);
  };
  const listeners = [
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
      tell((worker) => worker.hurry()),
    ),
    app.signals.on(
      'whitelist',
      tell((worker) => worker.whitelistChanged()),
    ),
  ];

  return async () => {
    for (const stopListening of listeners) stopListening();
    await loop.stop();
    for (const [id, { worker }] of workers) dismiss(id, worker);
    await Promise.all(leaving.values());
  };
}
