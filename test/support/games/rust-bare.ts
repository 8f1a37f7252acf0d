import { on, once } from 'node:events';
import { WebSocket } from 'ws';
import type { SimPlayer } from './sim.ts';

/** Bans them all and saves, as a plain WebRCON client does: it sends `atOnce` commands, then waits for their replies. */
export async function bareBans(sim: { port: number; password: string }, players: SimPlayer[], atOnce = 1) {
  const socket = new WebSocket(`ws://127.0.0.1:${sim.port}/${sim.password}`);
  await once(socket, 'open');
  const frames = on(socket, 'message');
  const commands = [
    ...players.map(({ steam }) => `banid ${steam} "unnamed" "Old ban" -1`),
    'server.writecfg',
  ];
  for (let sent = 0; sent < commands.length; ) {
    for (const Message of commands.slice(sent, sent + atOnce))
      socket.send(JSON.stringify({ Identifier: ++sent, Message }));
    while (JSON.parse(String((await frames.next()).value[0])).Identifier !== sent);
  }
  socket.terminate();
}
