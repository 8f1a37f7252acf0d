import { createServer, type IncomingMessage } from 'node:http';
import type { Socket } from 'node:net';
import { Duplex } from 'node:stream';
import { TLSSocket } from 'node:tls';
import { WebSocketServer } from 'ws';
import { ZodError } from 'zod';
import { ChoppyWriter } from '../sim.ts';
import { selfSigned } from './certificate.ts';
import type { MinecraftGame } from './game.ts';
import { METHODS } from './methods.ts';

const LARGEST_FRAME = 65_535;
const SCHEMA = {
  openrpc: '1.3.2',
  info: { title: 'Minecraft Server JSON-RPC', version: '1.0.0' },
  methods: [...METHODS.keys()].map((name) => ({ name: `minecraft:${name}` })),
};

/** The management port: JSON-RPC in WebSocket frames, with or without TLS. */
export class ManagementPort {
  certificate = selfSigned();
  /** The world has not loaded yet. */
  starting = false;
  /** Puts errors inside `result`, as the release notes show them. */
  wrapsErrors = false;
  /** Methods, without `minecraft:`, that fail with an internal error. */
  readonly broken = new Set<string>();
  readonly allowedOrigins: string[] = [];
  readonly #game: MinecraftGame;
  readonly #http = createServer((_request, response) => response.writeHead(400).end());
  readonly #webSockets = new WebSocketServer({ noServer: true, maxPayload: LARGEST_FRAME });

  constructor(game: MinecraftGame) {
    this.#game = game;
    this.#http.on('clientError', (_error, stream) => stream.destroy());
    this.#http.on('upgrade', (request, stream, head) => {
      game.logins += 1;
      const message = this.#refusalOf(request);
      const body = JSON.stringify({ error: 'Unauthorized', message });
      if (message)
        return void stream.end(`HTTP/1.1 401 Unauthorized\r\ncontent-length: ${body.length}\r\n\r\n${body}`);
      this.#webSockets.handleUpgrade(request, stream, head, (client) => {
        client.on('error', () => stream.destroy());
        client.on('message', (data) =>
          game.onGameThread(async () => client.send(JSON.stringify(await this.#answer(String(data))))),
        );
      });
    });
  }

  /** Takes a new connection, and gives what reads its bytes. */
  serve(socket: Socket, tls: boolean) {
    const out = new ChoppyWriter(socket);
    const bytes = new Duplex({
      read() {},
      write(chunk, _encoding, done) {
        out.write(chunk);
        done();
      },
      final(done) {
        out.end();
        done();
      },
    });
    bytes.on('close', () => out.end());
    socket.on('close', () => bytes.destroy());
    const stream = tls ? new TLSSocket(bytes, { isServer: true, ...this.certificate }) : bytes;
    stream.on('error', () => socket.destroy());
    this.#http.emit('connection', stream);
    return (chunk: Buffer) => void bytes.push(chunk);
  }

  notify(name: string, subject?: unknown) {
    if (this.#webSockets.clients.size === 0) return;
    const params = subject === undefined ? {} : { params: [subject] };
    const text = JSON.stringify({ jsonrpc: '2.0', method: `minecraft:notification/${name}`, ...params });
    for (const client of this.#webSockets.clients) client.send(text);
  }

  #refusalOf({ headers }: IncomingMessage) {
    const bearer = /^Bearer (.*)$/.exec(headers.authorization ?? '')?.[1];
    const secret = bearer ?? /^minecraft-v1,\s*(.*)$/.exec(headers['sec-websocket-protocol'] ?? '')?.[1];
    if (secret === undefined) return 'Missing API key';
    if (!bearer && !this.allowedOrigins.includes(headers.origin ?? '')) return 'Origin Not Allowed';
    return secret === this.#game.password ? undefined : 'Invalid API key';
  }

  async #answer(text: string) {
    let request: unknown;
    try {
      request = JSON.parse(text);
    } catch {
      return this.#error(null, -32700, 'Parse error');
    }
    if (!Array.isArray(request)) return this.#call(Object(request));
    const replies = [];
    for (const each of request) replies.push(await this.#call(each));
    return replies;
  }

  async #call({ id = null, method: name, params }: { id?: unknown; method?: unknown; params?: unknown }) {
    if (typeof name !== 'string') return this.#error(id, -32600, 'Invalid Request');
    this.#game.commands.push(`${name} ${JSON.stringify(params) ?? ''}`.trim());
    if (name === 'rpc.discover') return { jsonrpc: '2.0', id, result: SCHEMA };
    const short = name.startsWith('minecraft:') ? name.slice('minecraft:'.length) : '';
    const method = METHODS.get(short);
    if (!method) return this.#error(id, -32601, 'Method not found', `Method not found: ${name}`);
    if (this.starting)
      return this.#error(
        id,
        -32600,
        'Invalid Request',
        `Method cannot be dispatched pre server initialization: ${name}`,
      );
    if (this.broken.has(short)) return this.#error(id, -32603, 'Internal error');
    if (Array.isArray(params) && params.length > 1) return this.#error(id, -32602, 'Invalid params');
    try {
      const value = Array.isArray(params) ? params[0] : Object(params)[method.param ?? ''];
      return { jsonrpc: '2.0', id, result: await method.run(this.#game, value) };
    } catch (error) {
      if (error instanceof ZodError) return this.#error(id, -32602, 'Invalid params', error.message);
      throw error;
    }
  }

  #error(id: unknown, code: number, message: string, data?: string) {
    const reply = { jsonrpc: '2.0', id, error: { code, message, data } };
    return this.wrapsErrors ? { jsonrpc: '2.0', id, result: reply } : reply;
  }
}
