import { once } from 'node:events';
import { type AddressInfo, createServer, type Socket } from 'node:net';
import { onTestFinished } from 'vitest';
import { TelnetPeer } from './seven-days-telnet.ts';

function packet(id: number, type: number, body = '') {
  const bytes = Buffer.alloc(body.length + 14);
  for (const [index, field] of [body.length + 10, id, type].entries()) bytes.writeInt32LE(field, index * 4);
  bytes.write(body, 12);
  return bytes;
}

/** Each lets the bot log in, and answers its first command by having a piece repeated for ever. */
const CONSOLES = {
  squad(socket: Socket, repeat: (piece: Buffer) => void) {
    socket.on('data', (request: Buffer) => {
      const id = request.readInt32LE(4);
      if (request.readInt32LE(8) === 3) socket.write(Buffer.concat([packet(id, 0), packet(id, 2)]));
      else repeat(packet(id, 0, 'x'.repeat(4_000)));
    });
  },
  '7dtd'(socket: Socket, repeat: (piece: Buffer) => void) {
    const enqueue = () => repeat(Buffer.from(`*** ERROR: ${'x'.repeat(4_000)}\r\n`));
    const peer = new TelnetPeer(socket, { password: 'any', logIn: () => 'ok', enqueue });
    socket.on('data', (chunk: Buffer) => peer.read(chunk));
  },
};

/** A console whose first reply goes on until the client hangs up, or `mostBytes` are sent. It ends with the test. */
export async function startEndlessConsole(game: keyof typeof CONSOLES, mostBytes: number) {
  let sent = 0;
  // Only the first connection is taken, so that one reply is measured.
  const server = createServer((socket) => {
    server.close();
    socket.on('error', () => socket.destroy());
    CONSOLES[game](socket, (piece) => {
      const pour = () => {
        sent += piece.length;
        socket.write(piece, (error) => error || sent > mostBytes || setImmediate(pour));
      };
      if (sent === 0) pour();
    });
  });
  onTestFinished(() => void server.close());
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const { port } = server.address() as AddressInfo;
  return { port, password: 'any', sent: () => sent };
}
