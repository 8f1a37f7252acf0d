import type { Actor } from '../access/actor.ts';
import { change } from '../access/change.ts';
import type { App } from '../db/app.ts';
import { requireConfirmation } from '../platform/errors.ts';
import { newToken } from '../platform/secrets.ts';
import { findServer, requireAddresses, type ServerAddresses } from './queries.ts';
import { recordServer } from './record.ts';

export function rotateListToken(
  app: App,
  actor: Actor,
  input: { server: string; confirmed?: boolean },
): Promise<ServerAddresses> {
  return change(app, actor, 'manager', async (tx) => {
    const { server } = requireAddresses(app, await findServer(tx, input.server));
    requireConfirmation(
      input.confirmed,
      `The two list addresses of "${server.name}" will stop working at once, and you must paste the new ones into its config.`,
    );
    const listToken = newToken();
    await tx.db.updateTable('servers').set({ listToken }).where('id', '=', server.id).execute();
    await recordServer(tx, 'server_token_rotated', server);
    return requireAddresses(app, { ...server, listToken });
  });
}
