import { on, once } from 'node:events';
import { connect } from 'node:net';
import { WebSocket } from 'ws';
import { rconPacket } from './minecraft/rcon.ts';
import type { MinecraftSim } from './minecraft.ts';
import type { SimPlayer } from './sim.ts';

const REASON = 'Cheating | Banned permanently | Appeal in Discord [#1234-3f9a]';
/** About as many of these bans as fit in the 65,536 bytes of a frame. */
const PER_FRAME = 490;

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

/** In as few requests as fit, since every answer is the whole list. */
async function overManagement({ port, password, console }: MinecraftSim, players: SimPlayer[]) {
  const socket = new WebSocket(`${console === 'management' ? 'wss' : 'ws'}://127.0.0.1:${port}/`, {
    headers: { authorization: `Bearer ${password}` },
    rejectUnauthorized: false,
  });
  const frames = on(socket, 'message');
  await once(socket, 'open');
  let id = 0;
  for (let at = 0; at < players.length; at += PER_FRAME) {
    const bans = players
      .slice(at, at + PER_FRAME)
      .map(({ uuid }) => ({ player: { id: uuid }, reason: REASON }));
    socket.send(JSON.stringify({ jsonrpc: '2.0', id: ++id, method: 'minecraft:bans/add', params: [bans] }));
    while (JSON.parse(String((await frames.next()).value[0])).id !== id);
  }
  socket.terminate();
}
