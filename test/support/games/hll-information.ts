import type { HllSim } from './hll.ts';
import type { SimPlayer } from './sim.ts';

const serverName = 'Night Owls | Carentan';
const OTHER_PLATFORMS = ['epic', 'xbl', 'xsx', 'psn', 'ps5'];

/** What `GetServerInformation` answers, or undefined where the game has an error. */
export function information(sim: HllSim, name: unknown, value: unknown) {
  const players = sim.online.map((player, index) => playerRow(sim, player, index));
  const vipPlayers = [...sim.vips].map(([iD, comment]) => ({ iD, comment }));
  return {
    players: { players },
    player: players.find(({ iD }) => iD === value),
    vipplayers: sim.listsBareVips ? { vipPlayerIds: [...sim.vips.keys()] } : { vipPlayers },
    session: session(sim),
    serverconfig: {
      serverName,
      buildNumber: '1234567',
      buildRevision: '1',
      supportedPlatforms: ['Steam', 'WinGDK', 'eos'],
      passwordProtected: false,
    },
  }[String(name)];
}

function session({ online, vipSlots, betweenMatches }: HllSim) {
  return {
    serverName,
    mapName: betweenMatches ? '' : 'CARENTAN',
    mapId: betweenMatches ? '' : 'carentan_warfare',
    gameMode: betweenMatches ? '' : 'Warfare',
    matchTime: 5_400,
    remainingMatchTime: betweenMatches ? 0 : 1_800,
    alliedFaction: 1,
    axisFaction: 0,
    alliedScore: 2,
    axisScore: 2,
    alliedMorale: 0,
    axisMorale: 0,
    initialMorale: 0,
    playerCount: online.length,
    alliedPlayerCount: online.length,
    axisPlayerCount: 0,
    maxPlayerCount: 100,
    queueCount: 0,
    maxQueueCount: 6,
    vipQueueCount: 0,
    maxVipQueueCount: vipSlots,
  };
}

function playerRow(sim: HllSim, player: SimPlayer, index: number) {
  return {
    name: player.name,
    clanTag: '',
    iD: sim.isVietnam ? player.eos : sim.idOf(player).value,
    ...(sim.isVietnam && { steamId: player.steam }),
    platform: player.steam ? 'steam' : OTHER_PLATFORMS[index % OTHER_PLATFORMS.length],
    eosId: (!sim.betweenMatches && player.eos) || '',
    level: 12,
    team: 1,
    role: 0,
    platoon: '',
    platoonIndex: 0,
    loadout: sim.betweenMatches ? '' : 'Standard Issue',
    stats: { deaths: 0, infantryKills: 0, vehicleKills: 0, teamKills: 0, vehiclesDestroyed: 0 },
    scoreData: { cOMBAT: 0, offense: 0, defense: 0, support: 0 },
    worldPosition: { x: 0, y: 0, z: 0 },
  };
}
