import { adapterFor } from '../../adapters/registry.ts';
import type { Actor } from '../access/actor.ts';
import { type Change, change } from '../access/change.ts';
import { requireOwnBansKept } from '../access/own-bans.ts';
import type { App } from '../db/app.ts';
import type { Server } from '../db/tables.ts';
import { requireConfirmation } from '../platform/errors.ts';
import { plural } from '../platform/text.ts';
import { adminEntriesOwed, unbansWaiting } from './confirmations.ts';
import { leaveBehind } from './left-behind.ts';
import { findServer, whitelistLeftBehind } from './queries.ts';
import { recordServer } from './record.ts';
import { releaseTwins } from './twins.ts';

export function removeServer(
  app: App,
  actor: Actor,
  input: { server: string; confirmed?: boolean },
): Promise<Server> {
  return change(app, actor, 'manager', async (tx) => {
    const server = await findServer(tx, input.server);
    await requireOwnBansKept(tx, server);
    const left = adapterFor(server.game).servedLists
      ? 'Its list addresses stop working, so it loses our bans and whitelist.'
      : 'Bans that it holds now stay in the game, and no unban will reach it.';
    const unbans = adapterFor(server.game).can.banList ? await unbansWaiting(tx.db, server) : 0;
    const lost =
      unbans > 0
        ? ` ${plural(unbans, 'unban has', 'unbans have')} not reached it yet, and would be lost.`
        : '';
    requireConfirmation(
      input.confirmed,
      `This removes "${server.name}" from Gatehouse. ${left}${lost}${await adminEntriesOwed(tx.db, server)}${whitelistLeftBehind([server])}`,
    );
    await tx.db
      .updateTable('accounts')
      .set({ online: false })
      .where('lastServerId', '=', server.id)
      .execute();
    await letGoOfConsole(tx, server);
    await tx.db.deleteFrom('servers').where('id', '=', server.id).execute();
    await recordServer(tx, 'server_deleted', server);
    return server;
  });
}

export async function letGoOfConsole({ db }: Change, server: Server): Promise<void> {
  await leaveBehind(db, server);
  await releaseTwins(db, server);
}
