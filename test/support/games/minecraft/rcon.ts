import type { Socket } from 'node:net';
import { ChoppyWriter } from '../sim.ts';

const LARGEST_READ = 1460;
const PIECE_UNITS = 4096;

export function rconPacket(id: number, type: number, body = '') {
  // Java writes half of a surrogate pair as a question mark.
  const text = Buffer.from(body.replace(/\p{Cs}/gu, '?'));
  const packet = Buffer.alloc(text.length + 14);
  for (const [index, field] of [text.length + 10, id, type].entries()) packet.writeInt32LE(field, index * 4);
  text.copy(packet, 12);
  return packet;
}

interface RconHost {
  logIn(password: string): boolean;
  run(command: string): Promise<string>;
}

/** The server's end of one RCON connection. Gives what reads its bytes. */
export function serveRcon(socket: Socket, host: RconHost) {
  const out = new ChoppyWriter(socket);
  let loggedIn = false;
  return async (chunk: Buffer) => {
    const onePacket =
      chunk.length >= 14 && chunk.length <= LARGEST_READ && chunk.readInt32LE(0) === chunk.length - 4;
    if (!onePacket) return void socket.destroy();
    const [id, type] = [chunk.readInt32LE(4), chunk.readInt32LE(8)];
    const body = chunk.toString('utf8', 12, chunk.length - 2);
    if (type === 3) loggedIn = host.logIn(body);
    if (type === 3 || (type === 2 && !loggedIn)) return out.write(rconPacket(loggedIn ? id : -1, 2));
    const reply = type === 2 ? await host.run(body) : `Unknown request ${type.toString(16)}`;
    for (let at = 0; at === 0 || at < reply.length; at += PIECE_UNITS)
      out.write(rconPacket(id, 0, reply.slice(at, at + PIECE_UNITS)));
  };
}
