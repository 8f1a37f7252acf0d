import { adapterFor, slotKindsOf } from '../../adapters/registry.ts';
import type { Actor } from '../access/actor.ts';
import { change } from '../access/change.ts';
import type { App } from '../db/app.ts';
import type { Server } from '../db/tables.ts';
import { invalid, requireConfirmation } from '../platform/errors.ts';
import { findServer } from './queries.ts';
import { recordServer } from './record.ts';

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
    const kinds = slotKindsOf(before.game);
    if (kinds.length === 0) {
      throw invalid(
        'server',
        `${title} has no whitelist modes: it fetches its list. /server urls shows the address.`,
      );
    }
    if (mode !== 'off' && !kinds.includes(mode)) {
      const choices = kinds.map((kind) => `${kind}, which gives ${can.slots[kind]?.gives}`);
      throw invalid('mode', `${title} has no ${mode} list. Choose ${choices.join(', or ')}.`);
    }
    const setting = can.slots.exclusive?.switch;
    if (mode === 'exclusive' && before.whitelistMode !== mode) {
      requireConfirmation(
        input.confirmed,
        `This locks everyone else out of "${before.name}"${setting ? ` while its ${setting} setting is on` : ''}: only members of its groups who have linked an id, and those on the game's own lists, can join. If there are none, nobody can.`,
      );
    }
    if (mode !== 'exclusive' && before.whitelistMode === 'exclusive') {
      const after = setting
        ? `so its members are locked out too until you turn its ${setting} setting off`
        : 'which opens it to everyone unless it has entries of its own';
      requireConfirmation(
        input.confirmed,
        `This takes our entries off the whitelist of "${before.name}", ${after}.`,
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
