import { isIP, type Socket } from 'node:net';
import { WebSocket } from 'ws';
import { type ConnectOptions, GameError } from '../../adapter.ts';
import { type ConsoleNames, oversize, wrongGame, wrongPassword } from '../../failures.ts';
import { secure } from '../../tls.ts';
import type { Wire } from '../../wire.ts';

export const MANAGEMENT_NAMES: ConsoleNames = {
  console: "Minecraft's management protocol",
  portSetting: 'management-server-port in server.properties',
  passwordSetting: 'management-server-secret in server.properties',
};

export interface ManagementSocket {
  webSocket: WebSocket;
  /** The stream under the WebSocket, which shows that a long message is still arriving. */
  stream: Socket;
  fingerprint: string | undefined;
}

function notThisProtocol(tls: boolean): GameError {
  const other = tls ? 'false, choose console:management-plain' : 'true, choose console:management';
  const { message } = wrongGame(MANAGEMENT_NAMES);
  return new GameError('wrong_game', `${message} If management-server-tls-enabled is ${other}.`);
}

/** Opens the WebSocket. The secret is sent only once the certificate has been accepted. */
export async function openSocket(
  wire: Wire,
  options: ConnectOptions,
  tls: boolean,
): Promise<ManagementSocket> {
  const opened = await new Promise<ManagementSocket>((resolve, reject) => {
    const start = (done: () => void): void => {
      const upgradeOn = (stream: Socket, fingerprint?: string): void => {
        const webSocket = upgrade(wire, stream, options, tls);
        webSocket?.once('open', () => {
          done();
          resolve({ webSocket, stream, fingerprint });
        });
      };
      wire.socket.once('connect', () =>
        tls ? secure(wire, options, () => notThisProtocol(true), upgradeOn) : upgradeOn(wire.socket),
      );
    };
    wire.logIn(() => notThisProtocol(tls), start).catch(reject);
  });
  opened.webSocket.removeAllListeners('error').on('error', ({ code = '' }: NodeJS.ErrnoException) => {
    if (code.startsWith('WS_ERR_'))
      wire.fail(code.endsWith('_LENGTH') ? oversize() : wrongGame(MANAGEMENT_NAMES));
  });
  return opened;
}

function upgrade(wire: Wire, stream: Socket, options: ConnectOptions, tls: boolean): WebSocket | undefined {
  const { host, port, password } = options;
  // A header cannot hold other characters, and no secret has them.
  if (!/^[ -~]*$/.test(password)) return void wire.fail(wrongPassword(MANAGEMENT_NAMES));
  const webSocket = new WebSocket(`ws://${isIP(host) === 6 ? `[${host}]` : host}:${port}/`, {
    createConnection: () => stream,
    headers: { authorization: `Bearer ${password}` },
    maxPayload: wire.limits.replyBytes,
    perMessageDeflate: false,
  });
  webSocket.on('error', () => wire.fail(notThisProtocol(tls)));
  webSocket.on('unexpected-response', (_request, { statusCode }) => {
    wire.fail(statusCode === 401 ? wrongPassword(MANAGEMENT_NAMES) : notThisProtocol(tls));
  });
  return webSocket;
}
