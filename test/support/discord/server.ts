import { once } from 'node:events';
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import type { AddressInfo, Socket } from 'node:net';
import { WebSocketServer } from 'ws';
import { download } from './model/attachments.ts';
import type { Api } from './rest/api.ts';
import type { World } from './world.ts';

/** The one loopback port that serves REST, attachments and the gateway. */
export class Server {
  // Longer than any client keeps a connection, so that none is closed under a request.
  readonly #http = createServer({ keepAliveTimeout: 120_000 }, (request, response) =>
    this.#serve(request, response),
  );
  readonly #sockets = new Set<Socket>();
  handshakes = 0;
  #down = false;
  #onStalled?: (reset: () => void) => void;

  constructor(
    private readonly world: World,
    private readonly api: Api,
  ) {
    const websockets = new WebSocketServer({ noServer: true });
    this.#http.on('upgrade', (request, socket, head) => {
      this.handshakes++;
      const onStalled = this.#onStalled;
      this.#onStalled = undefined;
      if (onStalled) onStalled(() => socket.destroy());
      else websockets.handleUpgrade(request, socket, head, (websocket) => world.gateway.accept(websocket));
    });
    this.#http.on('connection', (socket) => {
      this.#sockets.add(socket);
      socket.on('close', () => this.#sockets.delete(socket));
      if (this.#down) socket.resetAndDestroy();
    });
  }

  async listen(): Promise<void> {
    await once(this.#http.listen(0, '127.0.0.1'), 'listening');
    this.world.origin = `http://127.0.0.1:${(this.#http.address() as AddressInfo).port}`;
  }

  /** Resets connections rather than closing the port, which a test running alongside could then take. */
  down(): void {
    this.#down = true;
    this.world.gateway.close();
    for (const socket of this.#sockets) socket.destroy();
  }

  stallNextHandshake(): Promise<() => void> {
    return new Promise((resolve) => {
      this.#onStalled = resolve;
    });
  }

  up(): void {
    this.#down = false;
  }

  async close(): Promise<void> {
    this.down();
    await new Promise((resolve) => this.#http.close(resolve));
  }

  async #serve(request: IncomingMessage, response: ServerResponse): Promise<void> {
    const url = new URL(request.url ?? '/', this.world.origin);
    if (url.pathname.startsWith('/attachments/')) {
      const data = download(this.world, url);
      response.statusCode = data ? 200 : 404;
      response.end(data ?? 'This content is no longer available.');
      return;
    }
    try {
      const { status, headers, body } = await this.api.answer(request, url);
      response
        .writeHead(status, { ...(body && { 'content-type': 'application/json' }), ...headers })
        .end(body);
    } catch (error) {
      // A request that was cut off half way is nobody's fault.
      if (request.complete) this.world.violations.push(`${error} (${request.method} ${url.pathname})`);
      response.writeHead(400).end();
    }
  }
}
