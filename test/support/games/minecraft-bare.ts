import { once } from 'node:events';
import { connect } from 'node:net';
import { WebSocket } from 'ws';
import { rconPacket } from './minecraft/rcon.ts';
import type { MinecraftSim } from './minecraft.ts';
import type { SimPlayer } from './sim.ts';

const REASON = 'Cheating | Banned permanently | Appeal in Discord [#1234-3f9a]';

/** The plainest client that bans them all: it knows their names already, and checks no reply. */
export function bareBans(sim: MinecraftSim, players: SimPlayer[]) {
  return sim.console === 'rcon' ? overRcon(sim, players) : overManagement(sim, players);
}

async function overRcon({ port, password }: MinecraftSim, players: SimPlayer[]) {
  const socket = connect({ host: '127.0.0.1', port, noDelay: true });
  const exchange = async (type: number, body: string) => {
    socket.write(rconPacket(1, type, body));
    let reply = Buffer.alloc(0);
    while (reply.length < 4 || reply.length < reply.readInt32LE(0) + 4)
      reply = Buffer.concat([reply, ...(await once(socket, 'data'))]);
  };
  await exchange(3, password);
  for (const { name } of players) await exchange(2, `ban ${name} ${REASON}`);
  socket.destroy();
}

/** Fifty at a time, as the adapter sends them, since every answer is the whole list. */
async function overManagement({ port, password, console }: MinecraftSim, players: SimPlayer[]) {
  const socket = new WebSocket(`${console === 'management' ? 'wss' : 'ws'}://127.0.0.1:${port}/`, {
    headers: { authorization: `Bearer ${password}` },
    rejectUnauthorized: false,
  });
  let answered = () => {};
  socket.on('message', (data) => JSON.parse(String(data)).id && answered());
  await once(socket, 'open');
  for (let at = 0; at < players.length; at += 50) {
    const bans = players.slice(at, at + 50).map(({ uuid }) => ({ player: { id: uuid }, reason: REASON }));
    socket.send(JSON.stringify({ jsonrpc: '2.0', id: at + 1, method: 'minecraft:bans/add', params: [bans] }));
    await new Promise<void>((resolve) => {
      answered = resolve;
    });
  }
  socket.terminate();
}
