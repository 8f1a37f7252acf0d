import { z } from 'zod';
import type { Connection, ConnectOptions, OnlinePlayer, Outcome } from '../adapter.ts';
import { refusal } from '../orders.ts';
import { oneLine, shareAnId } from '../text.ts';
import { RustBans } from './bans.ts';
import { logIn } from './login.ts';
import { PlayerWatch, readPlayers } from './players.ts';
import { isSteamId, jsonReply, lastSaid, NOT_STEAM, quote } from './syntax.ts';
import { queueSkips, save } from './users.ts';
import type { Run } from './webrcon.ts';

const serverInfoSchema = z.object({
  Hostname: z.string(),
  Protocol: z.string().optional(),
  Uptime: z.number().optional(),
});

export async function connectToRust(options: ConnectOptions): Promise<Connection> {
  const rcon = await logIn(options);
  const { now = () => new Date() } = options;
  const watch = new PlayerWatch();
  const untold: string[] = [];
  rcon.onPush = (push): void => {
    const event = watch.read(push);
    if (event) options.onEvent?.(event);
  };
  return {
    describe: () => rcon.inTurn(describe),
    async startedAt() {
      const seconds = (await rcon.inTurn(serverInfo))?.Uptime;
      return seconds === undefined ? undefined : new Date(now().getTime() - seconds * 1000);
    },
    // This and `save` take no turn, so that they share a frame with a backlog's bans.
    listPlayers: () => listPlayers(rcon.run),
    kick: (player, reason) => rcon.inTurn((run) => kick(run, player, reason)),
    bans: new RustBans({ rcon, watch, options, warn: (warning) => untold.push(warning) }).asList(),
    slots: { reserved: queueSkips(rcon) },
    save: () => save(rcon.run),
    // Each is about one ban and not the server's state, so it is given once.
    warnings: () => untold.splice(0),
    ...(rcon.fingerprint && { pins: { fingerprint: rcon.fingerprint } }),
    closed: rcon.wire.closed,
    close: () => rcon.close(),
  };
}

async function serverInfo(run: Run): Promise<z.infer<typeof serverInfoSchema> | undefined> {
  return serverInfoSchema.safeParse(jsonReply((await run(['serverinfo']))[0])).data;
}

async function describe(run: Run): Promise<string> {
  const info = await serverInfo(run);
  return info ? oneLine(`${info.Hostname} (${['Rust', info.Protocol].join(' ').trim()})`) : 'Rust';
}

async function listPlayers(run: Run): Promise<OnlinePlayer[] | undefined> {
  return readPlayers((await run(['playerlist']))[0]);
}

/** Given an id that is offline, the game kicks whoever has a name that starts with it. So the list is read first. */
async function kick(run: Run, { ids }: OnlinePlayer, reason: string): Promise<Outcome> {
  const id = ids.find(isSteamId);
  if (!id) return NOT_STEAM;
  const players = await listPlayers(run);
  if (!players) return { ok: false, error: 'The server gave no player list: try again.' };
  if (!players.some((player) => shareAnId(player.ids, [id]))) return { ok: true };
  const [frames = []] = await run([`kick ${id.value} ${quote(reason, 'no reason')}`]);
  const gone = frames.some((text) => text.startsWith('Kicked: ') || text === 'Player not found');
  return gone ? { ok: true } : refusal(lastSaid(frames));
}
