import { type Connection, GameError, type GameEvent } from '../../adapters/adapter.ts';
import { adapterFor } from '../../adapters/registry.ts';
import type { Server } from '../db/tables.ts';
import { Refusal } from '../platform/errors.ts';
import { resolveHost } from '../platform/hosts.ts';
import { consoleAddress } from '../servers/twins.ts';
import type { Round } from './round.ts';

/** Changes when the server must be logged in to afresh. */
export const endpointOf = ({ host, port, password }: Server): string => `${host} ${port} ${password}`;

/** Logs in to the server's console, or throws a `GameError`. `address` is where its host led. */
export async function connectTo(
  { app, server }: Pick<Round, 'app' | 'server'>,
  options: { signal?: AbortSignal; onEvent?: (event: GameEvent) => void },
): Promise<{ connection: Connection; address: string }> {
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
  const now = (): Date => app.clock.now();
  const connection = await adapterFor(server.game).connect({ ...options, host, port, password, now });
  return { connection, address: consoleAddress(host, port) };
}
