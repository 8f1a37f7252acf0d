import { once } from 'node:events';
import type { Server } from 'node:http';
import { errorCode, messageOf, StartupError } from '../platform/errors.ts';
import type { Settings } from '../platform/settings.ts';

/** Gives the port, which the system chooses when `HTTP_PORT` is 0. */
export async function listen(server: Server, { httpHost, httpPort }: Settings): Promise<number> {
  try {
    await once(server.listen(httpPort, httpHost), 'listening');
  } catch (error) {
    throw new StartupError(
      errorCode(error) === 'EADDRINUSE'
        ? `Port ${httpPort} is already in use: stop the program that has it, or set HTTP_PORT to another.`
        : `Gatehouse cannot listen on ${httpHost} port ${httpPort} (${messageOf(error)}): check HTTP_HOST and HTTP_PORT.`,
    );
  }
  const address = server.address();
  return typeof address === 'object' && address ? address.port : httpPort;
}
