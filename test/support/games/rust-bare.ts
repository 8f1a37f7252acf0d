import { on, once } from 'node:events';
import { WebSocket } from 'ws';
import type { SimPlayer } from './sim.ts';

/** The game runs all that is queued within one frame, so any client must keep its batches small. The adapter's are this size. */
const AT_ONCE = 50;

/** Bans them all and saves. It fills each frame, and does not ask what a ban would erase. */
export async function bareBans(sim: { port: number; password: string }, players: SimPlayer[]) {
  const socket = new WebSocket(`ws://127.0.0.1:${sim.port}/${sim.password}`);
  await once(socket, 'open');
  const frames = on(socket, 'message');
  const commands = [
    ...players.map(({ steam }) => `banid ${steam} "unnamed" "Old ban" -1`),
    'server.writecfg',
  ];
  for (let sent = 0; sent < commands.length; ) {
    for (const Message of commands.slice(sent, sent + AT_ONCE))
      socket.send(JSON.stringify({ Identifier: ++sent, Message }));
    while (JSON.parse(String((await frames.next()).value[0])).Identifier !== sent);
  }
  socket.terminate();
}
