import { adapterFor } from '../../adapters/registry.ts';
import type { Actor } from '../access/actor.ts';
import { change } from '../access/change.ts';
import type { App } from '../db/app.ts';
import type { Server } from '../db/tables.ts';
import { invalid, requireConfirmation } from '../platform/errors.ts';
import { recordServer } from './manage.ts';
import { findServer } from './queries.ts';

export type WhitelistMode = Server['whitelistMode'];

/** Chooses which of the game's own lists the groups are kept in. The server's worker takes it from there. */
export function setWhitelistMode(
  app: App,
  actor: Actor,
  input: { server: string; mode: WhitelistMode; confirmed?: boolean | undefined },
): Promise<Server> {
  return change(app, actor, 'manager', async (tx) => {
    const before = await findServer(tx, input.server);
    const { mode } = input;
    const { title, can } = adapterFor(before.game);
    if (!can.whitelist) {
      throw invalid(
        'server',
        `${title} has no whitelist modes: it fetches its list. /server urls shows the address.`,
      );
    }
    if (mode === 'exclusive' && before.whitelistMode !== mode) {
      requireConfirmation(
        input.confirmed,
        `This locks everyone else out of "${before.name}": only members of its groups who have linked an id, and those on the game's own lists, can join. If there are none, nobody can.`,
      );
    }
    if (mode !== 'exclusive' && before.whitelistMode === 'exclusive') {
      requireConfirmation(
        input.confirmed,
        `This takes our entries off the whitelist of "${before.name}", which opens it to everyone unless it has entries of its own.`,
      );
    }
    const { revision } = tx.org;
    const server = await tx.db
      .updateTable('servers')
      .set({ whitelistMode: mode, revision, checkRevision: revision })
      .where('id', '=', before.id)
      .returningAll()
      .executeTakeFirstOrThrow();
    await recordServer(tx, 'server_updated', server, { whitelistMode: mode });
    return server;
  });
}
