import type { SevenDaysSim } from './seven-days.ts';
import {
  addLength,
  crossId,
  formatDate,
  isUserId,
  notValid,
  platformId,
  userIds,
} from './seven-days-syntax.ts';

type Command = (sim: SevenDaysSim, args: string[]) => string[];

/** Names come first. An online player is stored under their EOS id, whatever was typed. */
function resolve(sim: SevenDaysSim, word: string) {
  const player =
    sim.online.find(({ name }) => name.toLowerCase() === word.toLowerCase()) ??
    sim.online.find((one) => String(sim.entityId(one)) === word || userIds(one).includes(word));
  const id = player ? userIds(player).at(-1) : isUserId(word) ? word : undefined;
  return { player, id };
}

function userRow(sim: SevenDaysSim, id: string) {
  const player = sim.online.find((one) => userIds(one).includes(id));
  return `${id} (${player ? `${player.name}, ` : ''}stored name: ${player?.name ?? ''})`;
}

const banAdd: Command = (sim, [word = '', count = '', unit = '', reason = '', name]) => {
  const { player, id } = resolve(sim, word);
  if (!id) return notValid(word);
  if (!/^-?\d+$/.test(count) || Math.abs(Number(count)) >= 2 ** 31)
    return [`"${count}" is not a valid integer.`];
  const wall = addLength(sim.wallClock(sim.now()), Number(count), unit);
  if (!wall) return [`"${unit}" is not an allowed duration unit.`];
  if (!(wall.getUTCFullYear() <= 9999)) {
    return ["*** ERROR: Executing command 'ban' failed: Value to add was out of range."];
  }
  const until = new Date(wall.getTime() - sim.utcOffsetMinutes * 60_000);
  const store = (stored: string) => {
    sim.bans.set(stored, { until, reason, name: player?.name ?? name });
    sim.admins.delete(stored);
    return `${stored} banned until ${formatDate(wall, sim.dates)}${reason && `, reason: ${reason}`}.`;
  };
  const lines = [store(id)];
  if (player?.owner && player.owner !== player.steam) {
    lines.push(`Steam Family Sharing license owner ${store(`Steam_${player.owner}`)}`);
  }
  if (player) sim.kick(player, reason);
  return lines;
};

const banList: Command = (sim) => {
  const now = sim.now();
  const lines = ['Ban list entries:', '  Banned until - UserID (name) - Reason'];
  for (const [id, { until, name, reason }] of sim.bans) {
    if (until <= now) continue;
    lines.push(
      `  ${formatDate(sim.wallClock(until), sim.dates)} - ${id} (${name || '-unknown-'}) - ${reason}`,
    );
  }
  return lines;
};

const banRemove: Command = (sim, [word = '']) => {
  if (!isUserId(word)) return notValid(word);
  sim.bans.delete(word);
  return [`${word} removed from ban list.`];
};

const whitelistAdd: Command = (sim, [word = '']) => {
  const { id } = resolve(sim, word);
  if (!id) return notValid(word);
  const wasOpen = !sim.whitelistOnly;
  sim.whitelist.add(id);
  return [`${id} added to whitelist.`, ...(wasOpen ? ['Whitelist only mode has been ACTIVATED!'] : [])];
};

const whitelistRemove: Command = (sim, [word = '']) => {
  const { player, id } = resolve(sim, word);
  if (!id) return notValid(word);
  const target = player && userIds(player).includes(word) ? word : id;
  const removed = sim.whitelist.delete(target);
  const lines = [
    removed && !player ? `${target} removed from the whitelist.` : `${target} was not on the whitelist.`,
  ];
  if (!removed || sim.whitelistOnly) return lines;
  sim.whitelistOpened++;
  return [...lines, 'Whitelist only mode has been DISABLED!'];
};

const whitelistList: Command = (sim) => {
  if (!sim.whitelistOnly) return ['No users or groups on whitelist, whitelist only mode not enabled.'];
  return [
    'Whitelisted users:',
    ...[...sim.whitelist].map((id) => `  ${userRow(sim, id)}`),
    'Whitelisted groups:',
    ...[...sim.whitelistGroups].map((id) => `  ${id} (stored name: Group)`),
    'Whitelist only mode active.',
  ];
};

const adminAdd: Command = (sim, [word = '', level = '']) => {
  const { id } = resolve(sim, word);
  if (!id) return notValid(word);
  if (!/^-?\d+$/.test(level)) return [`"${level}" is not a valid integer.`];
  sim.admins.set(id, Number(level));
  return [`${id} added with permission level of ${level}.`];
};

const adminRemove: Command = (sim, [word = '']) => {
  const { id } = resolve(sim, word);
  if (!id) return notValid(word);
  return [
    sim.admins.delete(id) ? `${id} removed from permissions list.` : `${id} was not on permissions list.`,
  ];
};

const adminList: Command = (sim) => [
  'Defined User Permissions:',
  '  Level: UserID (Player name if online, stored name)',
  ...[...sim.admins].map(([id, level]) => `  ${String(level).padStart(5)}: ${userRow(sim, id)}`),
  'Defined Group Permissions:',
  '  Normal, Mods: SteamID (Stored name)',
];

const listPlayers: Command = (sim) => [
  ...sim.online.map(
    (player, index) =>
      `${index}. id=${sim.entityId(player)}, ${player.name}, pos=(-133.4, 73.0, 495.7), rot=(-14.1, 111.1, 0.0), ` +
      'remote=True, health=86, deaths=0, zombies=0, players=0, score=0, level=1, ' +
      `pltfmid=${platformId(player) ?? '<unknown>'}, crossid=${crossId(player) ?? '<unknown>'}, ` +
      `ip=${player.ip ?? '<unknown>'}, ping=0`,
  ),
  `Total of ${sim.online.length} in the game`,
];

const kick: Command = (sim, [word = '', reason = '']) => {
  const { player } = resolve(sim, word);
  if (player) sim.kick(player, reason);
  return player ? [`Kicking Player ${player.name}: ${reason}`] : [];
};

const sayPlayer: Command = (sim, [word = '', text = '']) => {
  const { player } = resolve(sim, word);
  if (player) sim.told.push({ player, text });
  return player ? [] : ['Playername or entity ID not found.'];
};

const COMMANDS = new Map<string, Command>(
  Object.entries<Command>({
    'ban add': banAdd,
    'ban remove': banRemove,
    'ban list': banList,
    'whitelist add': whitelistAdd,
    'whitelist remove': whitelistRemove,
    'whitelist list': whitelistList,
    'admin add': adminAdd,
    'admin remove': adminRemove,
    'admin list': adminList,
    lp: listPlayers,
    kick,
    sayplayer: sayPlayer,
    version: () => ['Game version: V 2.5 (b32) Compatibility Version: V 2.5', 'Mod TFP_Harmony: 1.1.0.4'],
    getgamepref: (sim, [filter = '']) =>
      Object.entries(sim.prefs)
        .filter(([name]) => name.includes(filter))
        .map(([name, value]) => `GamePref.${name} = ${value}`),
  }),
);

/** Undefined for a command that the game does not have. */
export function findCommand([verb = '', ...args]: string[]) {
  const compound = COMMANDS.get(`${verb} ${args[0]}`);
  const command = compound ?? COMMANDS.get(verb);
  if (!command) return undefined;
  return (sim: SevenDaysSim) =>
    sim.worldLoading && ['lp', 'kick', 'sayplayer'].includes(verb)
      ? [`*** ERROR: Command '${verb}' can only be executed when a game is started.`]
      : command(sim, compound ? args.slice(1) : args);
}
