import type { Connection, ConnectOptions } from '../../adapter.ts';
import { OFFLINE_MODE } from '../wording.ts';
import { BanListReader } from './ban-list.ts';
import { RconBans } from './bans.ts';
import { Console } from './console.ts';
import { RowIdentifier } from './identify.ts';
import { Names } from './names.ts';
import { Rcon } from './packets.ts';
import { Players } from './players.ts';
import { rconWhitelist } from './whitelist.ts';

const UNREAD_BANS =
  'RCON does not show clearly whom some of the bans made in the game are on. They hold there, but Gatehouse cannot list them. The management protocol shows them all.';

export async function connectToRcon(options: ConnectOptions): Promise<Connection> {
  const rcon = new Rcon(options);
  await rcon.logIn(options.password);
  const console = await Console.open(rcon);
  const now = options.now ?? ((): Date => new Date());
  const players = new Players(console, now);
  const names = new Names(players, options.names);
  const reader = new BanListReader(console, new RowIdentifier(players, options.names));
  const onDiscovery = (): void => options.onEvent?.({ kind: 'bans_changed' });
  const { wire } = rcon;

  return {
    async describe() {
      const mode = (await players.checkOfflineMode()) ? ', in offline mode' : '';
      return `Minecraft (${console.hasPlugins ? 'Paper or Spigot' : 'vanilla'}${mode})`;
    },
    listPlayers: async () => (await players.list())?.map(({ id, name }) => ({ name, ids: [id] })),
    kick: (player, reason) => players.kick(player, reason),
    tell: (player, text) => players.tell(player, text),
    bans: new RconBans({ console, players, names, reader, now, onDiscovery }).asList(),
    slots: { exclusive: rconWhitelist(console, names, players) },
    warnings: () => [
      ...(players.offlineMode ? [OFFLINE_MODE] : []),
      ...(reader.incomplete.players || reader.incomplete.ips ? [UNREAD_BANS] : []),
    ],
    closed: wire.closed,
    close: () => wire.close(() => wire.socket.end()),
  };
}
