import type { Connection, ConnectOptions, OnlinePlayer, Outcome } from '../adapter.ts';
import { wrongGame } from '../failures.ts';
import { oneLine, shareAnId } from '../text.ts';
import { squadId } from './ids.ts';
import { RCON_NAMES, Rcon } from './rcon.ts';
import { parseKick, parsePlayers, parsePush, parseServerInfo } from './replies.ts';

/** Squad drops a connection that is idle for 300 s. */
const KEEP_ALIVE_MS = 120_000;

export async function connectToSquad(options: ConnectOptions): Promise<Connection> {
  const rcon = new Rcon(options, (push) => {
    const event = parsePush(push);
    if (event) options.onEvent?.(event);
  });
  await rcon.logIn(options.password);
  // A failure here is reported through `closed`.
  const keepAlive = setInterval(() => rcon.run('ShowServerInfo').catch(() => {}), KEEP_ALIVE_MS);
  return {
    describe: () => describe(rcon),
    listPlayers: async () => parsePlayers(await rcon.run('ListPlayers')),
    kick: (player, reason) => kick(rcon, player, reason),
    tell: (player, text) => tell(rcon, player, text),
    closed: rcon.wire.closed.finally(() => clearInterval(keepAlive)),
    close: () => rcon.wire.close(() => rcon.wire.socket.end()),
  };
}

async function describe(rcon: Rcon): Promise<string> {
  const reply = await rcon.run('ShowServerInfo');
  if (reply === '') return 'Squad';
  const info = parseServerInfo(reply);
  // Other games speak RCON too, and let us log in.
  if (info === undefined) throw rcon.wire.fail(wrongGame(RCON_NAMES));
  return oneLine(info);
}

/** EOS first: every player has one, and it is too long to hide in a name, which Squad also searches. */
function handles(player: OnlinePlayer): string[] {
  return player.ids
    .flatMap((id) => squadId(id) ?? [])
    .sort((a, b) => b.length - a.length)
    .slice(0, 2);
}

/** Never `AdminBan`: it writes to the server's own Bans.cfg, and RCON has no way to undo that. */
async function kick(rcon: Rcon, player: OnlinePlayer, reason: string): Promise<Outcome> {
  let outcome: Outcome = { ok: false, error: 'Squad can only kick a player by a Steam or EOS id.' };
  for (const handle of handles(player)) {
    const reply = parseKick(await rcon.run(`AdminKick "${handle}" ${oneLine(reason).trim() || 'Kicked'}`));
    if (reply.result === 'kicked' && shareAnId(reply.ids, player.ids)) return { ok: true };
    if (reply.result === 'immune' && (reply.ids.length === 0 || shareAnId(reply.ids, player.ids))) {
      return { ok: false, error: 'The player is immune to kicks: take `immune` from them in Admins.cfg.' };
    }
    if (reply.result === 'absent') outcome = { ok: true };
    else if (reply.result === 'unknown')
      outcome = { ok: false, error: 'The server did not confirm the kick.' };
    else outcome = { ok: false, error: 'The server picked another player, whose name holds this id.' };
  }
  return outcome;
}

async function tell(rcon: Rcon, player: OnlinePlayer, text: string): Promise<Outcome> {
  for (const handle of handles(player)) {
    const reply = await rcon.run(`AdminWarn "${handle}" ${oneLine(text)}`);
    if (reply.startsWith('Remote admin has warned player')) return { ok: true };
  }
  return { ok: false, error: 'The server did not show the message: the player may have left.' };
}
