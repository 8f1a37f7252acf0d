import type { Connection, ConnectOptions } from '../adapter.ts';
import { textField } from '../json.ts';
import { oneLine } from '../text.ts';
import { banList } from './bans.ts';
import { LogWatcher } from './log.ts';
import { kick, listPlayers, tell } from './players.ts';
import { Rcon } from './rcon.ts';
import { vipList } from './vips.ts';

/** Other clients wait 10 to 20 s, and a busy server has been seen to take 16 s over a hundred requests. */
const REPLY_MS = 15_000;

export async function connectToHll(options: ConnectOptions): Promise<Connection> {
  const { now = () => new Date(), onEvent } = options;
  const rcon = new Rcon({ ...options, limits: { replyMs: REPLY_MS, ...options.limits } });
  await rcon.logIn(options.password);
  if (onEvent) await new LogWatcher(rcon, now, onEvent).start();
  return {
    describe: () => describe(rcon),
    listPlayers: () => listPlayers(rcon),
    kick: (player, reason) => kick(rcon, player, reason),
    tell: (player, text) => tell(rcon, player, text),
    bans: banList(rcon, now),
    slots: { reserved: vipList(rcon) },
    closed: rcon.wire.closed,
    close: () => rcon.wire.close(() => rcon.wire.socket.end()),
  };
}

async function describe(rcon: Rcon): Promise<string> {
  const config = await rcon.information('serverconfig');
  const build = textField(config, 'buildNumber');
  return oneLine(`${textField(config, 'serverName') || 'Hell Let Loose'}${build && `, build ${build}`}`);
}
