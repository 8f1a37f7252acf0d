import type { Socket } from 'node:net';
import { ChoppyWriter } from './sim.ts';

export interface RconHost {
  /** Counts the attempt, and says whether the password is right. */
  logIn(peer: RconPeer, password: string): boolean;
  run(command: string): string;
  readonly rejectsWithPacket: boolean;
}

function frame(id: number, type: number, body = '') {
  const head = Buffer.alloc(12);
  head.writeInt32LE(Buffer.byteLength(body) + 10, 0);
  head.writeInt32LE(id, 4);
  head.writeInt32LE(type, 8);
  return Buffer.concat([head, Buffer.from(`${body}\0\0`)]);
}

/** The server's end of one RCON connection. */
export class RconPeer {
  readonly socket: Socket;
  readonly #host: RconHost;
  readonly #out: ChoppyWriter;
  #input: Buffer = Buffer.alloc(0);
  #loggedIn = false;

  constructor(socket: Socket, host: RconHost) {
    this.socket = socket;
    this.#host = host;
    this.#out = new ChoppyWriter(socket);
    socket.setTimeout(5000, () => socket.destroy());
  }

  push(text: string) {
    this.#out.write(frame(0, 1, text));
  }

  read(chunk: Buffer) {
    this.#input = Buffer.concat([this.#input, chunk]);
    while (this.#input.length >= 4) {
      const end = this.#input.readInt32LE(0) + 4;
      if (end < 14 || end > 4096) return this.#out.end();
      if (this.#input.length < end) return;
      const packet = this.#input.subarray(0, end);
      this.#input = this.#input.subarray(end);
      this.#answer(packet.readInt32LE(4), packet.readInt32LE(8), packet.toString('utf8', 12, end - 2));
    }
  }

  #answer(id: number, type: number, body: string) {
    if (type === 3) return this.#logIn(id, body);
    if (!this.#loggedIn) return this.#out.end();
    if (body === '') {
      this.#out.write(Buffer.concat([frame(id, 0), frame(id, 0)]));
      return this.#out.write(Buffer.from([0, 1, 0, 0, 0, 0, 0]));
    }
    for (const part of this.#host.run(body).match(/.{1,4096}/gsu) ?? [''])
      this.#out.write(frame(id, 0, part));
  }

  #logIn(id: number, password: string) {
    this.#loggedIn = this.#host.logIn(this, password);
    if (this.#loggedIn) {
      this.socket.setTimeout(300_000);
      this.#out.write(Buffer.concat([frame(id, 0), frame(id, 2)]));
    } else if (this.#host.rejectsWithPacket) this.#out.write(frame(-1, 2));
    else this.#out.end();
  }
}
