import { createHash } from 'node:crypto';
import type { Socket } from 'node:net';
import { Duplex } from 'node:stream';
import { TLSSocket } from 'node:tls';
import { ChoppyWriter } from './sim.ts';

export const BARE_CLOSE_FRAME = Buffer.from([0x88, 0x02, 0x03, 0xe8]);
const WEBSOCKET_GUID = '258EAFA5-E914-47DA-95CA-C5AB0DC85B11';
const TEXT = 1;

export type FrameType = 'Generic' | 'Warning' | 'Error' | 'Chat' | 'Report' | 'ClientPerf' | 'Subscription';
type Certificate = { cert: string; key: string | Buffer };

/** The simulator reads the socket itself, to play its faults, so TLS is fed by hand. */
function overTls(socket: Socket, certificate: Certificate) {
  const wire = new Duplex({
    read() {},
    write: (chunk, _encoding, done) => void socket.write(chunk, () => done()),
    final: (done) => void socket.end(done),
  });
  const stream = new TLSSocket(wire, { isServer: true, ...certificate });
  for (const event of ['error', '_tlsError']) stream.on(event, () => socket.end());
  socket.on('close', () => stream.destroy());
  return { stream, feed: (chunk: Buffer) => void wire.push(chunk) };
}

interface Game {
  /** With one, it speaks only TLS. */
  certificate: Certificate | undefined;
  /** Gives the bytes to hang up with, or undefined to let the client in. */
  refuse(path: string): Buffer | undefined;
  enqueue(peer: WebRconPeer, id: number, command: string): void;
}

/** The game's end of one WebSocket. It answers neither a close frame nor, when it refuses, the HTTP request. */
export class WebRconPeer {
  open = false;
  /** Takes the socket's bytes. */
  readonly receive: (chunk: Buffer) => void;
  readonly #game: Game;
  readonly #socket: Socket;
  readonly #writer: ChoppyWriter;
  #unread: Buffer = Buffer.alloc(0);
  #refused = false;

  constructor(socket: Socket, game: Game) {
    this.#game = game;
    const read = (chunk: Buffer) => this.#read(chunk);
    const tls = game.certificate && overTls(socket, game.certificate);
    this.receive = tls?.feed ?? read;
    this.#socket = tls?.stream.on('data', read) ?? socket;
    this.#writer = new ChoppyWriter(this.#socket);
  }

  send(Identifier: number, Message: string, Type: FrameType = 'Generic') {
    if (!this.open) return;
    const Stacktrace = Identifier === -1 ? null : '';
    const body = Buffer.from(JSON.stringify({ Message, Identifier, Type, Stacktrace }, null, 2));
    const head = Buffer.alloc(body.length < 126 ? 2 : body.length < 65_536 ? 4 : 10);
    head[0] = 0x80 | TEXT;
    head[1] = { 2: body.length, 4: 126 }[head.length] ?? 127;
    if (head.length === 4) head.writeUInt16BE(body.length, 2);
    if (head.length === 10) head.writeUInt32BE(body.length, 6);
    this.#writer.write(Buffer.concat([head, body]));
  }

  #read(chunk: Buffer) {
    if (this.#refused) return;
    this.#unread = Buffer.concat([this.#unread, chunk]);
    if (!this.open) this.#shakeHands();
    while (this.open && this.#takeFrame());
  }

  #shakeHands() {
    const end = this.#unread.indexOf('\r\n\r\n');
    if (!'GET '.startsWith(this.#unread.subarray(0, 4).toString())) return void this.#socket.end();
    if (end < 0) return;
    const request = this.#unread.subarray(0, end).toString();
    this.#unread = this.#unread.subarray(end + 4);
    const path = /^GET (.*) HTTP\/1\.1\r\n/.exec(request)?.[1];
    const key = /^Sec-WebSocket-Key: (\S+)/im.exec(request)?.[1];
    const refusal = path && key ? this.#game.refuse(path) : Buffer.alloc(0);
    this.#refused = refusal !== undefined;
    if (refusal) return void this.#socket.end(refusal);
    const accept = createHash('sha1').update(`${key}${WEBSOCKET_GUID}`).digest('base64');
    this.#writer.write(
      `HTTP/1.1 101 Switching Protocols\r\nUpgrade: websocket\r\nConnection: Upgrade\r\nSec-WebSocket-Accept: ${accept}\r\n\r\n`,
    );
    this.open = true;
  }

  #takeFrame() {
    const bytes = this.#unread;
    const short = (bytes[1] ?? 0) & 0x7f;
    const start = { 126: 8, 127: 14 }[short] ?? 6;
    if (bytes.length < start) return false;
    const length = short < 126 ? short : short === 126 ? bytes.readUInt16BE(2) : bytes.readUInt32BE(6);
    if (bytes.length < start + length) return false;
    const mask = bytes.subarray(start - 4, start);
    const body = bytes.subarray(start, start + length).map((byte, index) => byte ^ (mask[index % 4] ?? 0));
    this.#unread = bytes.subarray(start + length);
    if ((bytes.readUInt8(0) & 0x0f) !== TEXT) return true;
    const { Identifier = 0, Message } = JSON.parse(Buffer.from(body).toString());
    // The id is an int32, and the game drops a frame that it cannot read.
    if ((Identifier | 0) === Identifier) this.#game.enqueue(this, Identifier, Message);
    return true;
  }
}
