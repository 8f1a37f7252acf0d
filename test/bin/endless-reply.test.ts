import { once } from 'node:events';
import { type AddressInfo, createServer, type Socket } from 'node:net';
import { expect, it, onTestFinished } from 'vitest';
import { scrape } from '../soak/rig.ts';
import { MEASURABLE, measure } from '../soak/usage.ts';
import { steamId } from '../support/games/ids.ts';
import { TelnetPeer } from '../support/games/seven-days-telnet.ts';
import { inGame, openRig } from './rig.ts';

const CAPS = { squad: 4 * 2 ** 20, '7dtd': 128 * 2 ** 20 };
/** What the sockets' buffers hold, and garbage that has yet to be collected. */
const SLACK = 64 * 2 ** 20;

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

it.for(['squad', '7dtd'] as const)(
  'cuts off an endless reply from %s at the cap, and keeps none of it',
  { timeout: 120_000 },
  async (game) => {
    const cap = CAPS[game];
    const rig = await openRig();
    const running = await rig.start(MEASURABLE);
    const { owner, seven } = await rig.addCommunity(running);
    let sent = 0;
    // Only the first connection is taken, so that one reply is measured.
    const server = createServer((socket) => {
      server.close();
      socket.on('error', () => socket.destroy());
      CONSOLES[game](socket, (piece) => {
        const pour = () => {
          sent += piece.length;
          socket.write(piece, (error) => error || sent > 2 * cap || setImmediate(pour));
        };
        if (sent === 0) pour();
      });
    });
    onTestFinished(() => void server.close());
    await once(server.listen(0, '127.0.0.1'), 'listening');
    const { port } = server.address() as AddressInfo;
    const before = await measure(rig, running);
    const resident = async () => (await scrape(running))('process_resident_memory_bytes');
    const atRest = await resident();

    let peak = atRest;
    const form = await owner.run('server add', { name: 'Flood', game, host: '127.0.0.1', port });
    const added = owner.submit(form, { password: 'any' });
    const watch = async () => {
      peak = Math.max(peak, await resident());
      return running.bot.output;
    };
    await expect.poll(watch, { timeout: 60_000 }).toContain('sent more than any real reply holds');
    await added;
    expect(sent).toBeGreaterThan(cap);
    expect(sent).toBeLessThan(cap + SLACK);
    expect(peak - atRest).toBeLessThan(cap + SLACK);
    const after = await measure(rig, running);
    expect(after.heapMb + after.buffersMb - before.heapMb - before.buffersMb).toBeLessThan(20);

    await owner.run('ban', { player: steamId(1), reason: 'Cheating' });
    await expect.poll(() => seven.activeBans()).toEqual(inGame(1));
  },
);
