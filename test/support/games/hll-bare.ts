import { connect } from 'node:net';
import type { HllSim } from './hll.ts';
import { hllFrame, scrambled } from './hll-rcon.ts';
import type { SimPlayer } from './sim.ts';

/** The plainest client that bans them all: it sends every request at once, and waits for the replies. */
export async function bareBans(sim: HllSim, players: SimPlayer[]) {
  const socket = connect({ host: '127.0.0.1', port: sim.port, noDelay: true });
  const chunks = socket[Symbol.asyncIterator]();
  let [unread, key, authToken] = [Buffer.alloc(0), undefined as Buffer | undefined, ''];
  const send = (name: string, contentBody: string, id = 0) =>
    socket.write(
      hllFrame(id, scrambled(Buffer.from(JSON.stringify({ authToken, version: 2, name, contentBody })), key)),
    );
  const receive = async () => {
    const end = () => (unread.length < 12 ? Number.POSITIVE_INFINITY : 12 + unread.readUInt32LE(8));
    while (unread.length < end()) unread = Buffer.concat([unread, (await chunks.next()).value]);
    const body = unread.subarray(12, end());
    unread = unread.subarray(end());
    return JSON.parse(scrambled(body, key).toString()).contentBody;
  };
  try {
    send('ServerConnect', '');
    key = Buffer.from(await receive(), 'base64');
    send('Login', sim.password);
    authToken = await receive();
    for (const [id, player] of players.entries())
      send(
        'PermanentBanPlayer',
        JSON.stringify({ PlayerId: sim.idOf(player).value, Reason: 'Cheating', AdminName: 'Bare' }),
        id,
      );
    for (const _ of players) await receive();
  } finally {
    socket.destroy();
  }
}
