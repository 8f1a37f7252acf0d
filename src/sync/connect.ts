import { type Connection, type ConnectOptions, GameError } from '../../adapters/adapter.ts';
import { adapterFor } from '../../adapters/registry.ts';
import { json } from '../db/sql.ts';
import type { Server } from '../db/tables.ts';
import { Refusal } from '../platform/errors.ts';
import { resolveHost } from '../platform/hosts.ts';
import { openDirectory, seenNames } from '../players/directory.ts';
import { consoleAddress } from '../servers/twins.ts';
import { withImportedNames } from '../transfer/import/names.ts';
import { withinLockOut } from './lock-out.ts';
import type { Round } from './round.ts';

/** Changes when the server must be logged in to afresh. */
export const endpointOf = ({ host, port, password, options }: Server): string =>
  JSON.stringify([host, port, password, Object.entries(options).sort()]);

export interface Login {
  connection: Connection;
  /** Where the server's host led. */
  address: string;
  /** The server's `endpointOf`, with whatever this login pinned. */
  endpoint: string;
}

/** Logs in to the server's console, or throws a `GameError`. `asked` is set when staff want it tried now. */
export async function connectTo(
  { app, server }: Pick<Round, 'app' | 'server'>,
  { asked = false, ...listening }: { asked?: boolean } & Pick<ConnectOptions, 'signal' | 'onEvent'>,
): Promise<Login> {
  const password = app.vault.open(server.password ?? '');
  if (password === undefined) {
    throw new GameError(
      'password',
      'Its password was stored with another SECRET_KEY. Put that key back, or type the password again with /server edit.',
    );
  }
  const host = await resolveHost(
    server.host ?? '',
    server.privateHostAllowed || app.settings.allowPrivateHosts,
  ).catch((error: unknown) => {
    throw error instanceof Refusal ? new GameError('unreachable', error.message) : error;
  });
  const port = server.port ?? 0;
  const adapter = adapterFor(server.game);
  const address = consoleAddress(host, port);
  const connection = await withinLockOut({ app, server }, { address, password, asked }, () =>
    adapter.connect({
      ...listening,
      host,
      hostName: server.host ?? host,
      port,
      password,
      options: server.options,
      now: () => app.clock.now(),
      names: {
        seen: withImportedNames(seenNames(app.db, server.orgId), app.db, server.orgId),
        directory: adapter.directory && openDirectory(app, adapter.directory),
      },
    }),
  );
  const options = { ...connection.pins, ...server.options };
  const endpoint = endpointOf({ ...server, options });
  if (endpoint !== endpointOf(server)) {
    await app.db
      .updateTable('servers')
      .set({ options: json(options) })
      .where((eb) => eb.and({ id: server.id, revision: server.revision }))
      .execute()
      .catch(async (error: unknown) => {
        await connection.close();
        throw error;
      });
  }
  return { connection, address, endpoint };
}
