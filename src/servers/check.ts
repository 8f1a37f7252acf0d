import type { Actor } from '../access/actor.ts';
import { type Change, change } from '../access/change.ts';
import type { App } from '../db/app.ts';
import { concerns } from '../db/signals.ts';
import type { Server } from '../db/tables.ts';
import { SECOND } from '../platform/clock.ts';
import { notFound } from '../platform/errors.ts';
import { findServer, serverById } from './queries.ts';

/** Longer than a worker takes to give up on a connection that hangs, and then on a new one. */
const CHECK_WAIT_MS = 20 * SECOND;

/** Has the server's worker try it now, whatever its backoff, with everything that failed there. */
export async function requestCheck({ db, org, signal }: Change, server: Server): Promise<Server> {
  await db.updateTable('servers').set({ checkRevision: org.revision }).where('id', '=', server.id).execute();
  signal('servers', { serverId: server.id });
  return { ...server, checkRevision: org.revision };
}

/** The worker does the testing, since a second connection could evict its own. */
export async function testServer(app: App, actor: Actor, input: { server: string }): Promise<Server> {
  const work = async (tx: Change): Promise<Server> => requestCheck(tx, await findServer(tx, input.server));
  return awaitCheck(app, await change(app, actor, 'moderator', work, { whilePaused: true }));
}

export function isChecked(server: Server): boolean {
  return server.checkedRevision >= server.checkRevision;
}

/** The server once its worker has made the check that was asked for, or as it is after a fair wait. */
export async function awaitCheck(app: App, asked: Server): Promise<Server> {
  let overdue = false;
  let lookAgain = (): void => {};
  const stopListening = app.signals.on('results', (signal) => concerns(signal, asked) && lookAgain());
  const cancel = app.clock.after(CHECK_WAIT_MS, () => {
    overdue = true;
    lookAgain();
  });
  try {
    for (;;) {
      const news = new Promise<void>((resolve) => {
        lookAgain = resolve;
      });
      const server = await serverById(app.db, asked.id);
      if (!server) throw notFound(`"${asked.name}" was removed in the meantime.`);
      if (overdue || server.checkedRevision >= asked.checkRevision) return server;
      await news;
    }
  } finally {
    stopListening();
    cancel();
  }
}
