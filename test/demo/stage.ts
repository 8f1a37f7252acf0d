import { setTimeout } from 'node:timers/promises';
import { adapterFor } from '../../adapters/registry.ts';
import { createStorage } from '../support/database.ts';
import type { MessageView } from '../support/discord/index.ts';
import { HllSim } from '../support/games/hll.ts';
import { MinecraftSim } from '../support/games/minecraft.ts';
import { RustSim } from '../support/games/rust.ts';
import { FakeSteam } from '../support/steam.ts';
import { World } from '../support/world.ts';
import { Screen } from './screen.ts';

/** The real bot on a throwaway embedded database, with stand-ins for Discord and Steam, and a simulator of each game. */
export async function openStage(print: (line: string) => void) {
  const storage = await createStorage(null);
  const others = {
    Outpost: { game: 'rust', sim: await RustSim.start() },
    Foy: { game: 'hll', sim: await HllSim.start() },
    Overworld: { game: 'minecraft', sim: await MinecraftSim.start({ console: 'management' }) },
  };
  const steam = await FakeSteam.start();
  const env = { ...others.Overworld.sim.settings, STEAM_COMMUNITY_URL: steam.url };
  const world = await World.start(storage, { env });
  steam.now = world.clock.now;
  const games = {
    Narva: await world.addSquad('Narva'),
    Navezgane: await world.addSevenDays('Navezgane', { frameMs: 50 }),
    Outpost: others.Outpost.sim,
    Foy: others.Foy.sim,
    Overworld: others.Overworld.sim,
  };
  for (const [name, { game, sim }] of Object.entries(others)) await world.addServer(sim, { name, game });
  const screen = new Screen(world, print);

  const describeGames = () => {
    const list = (items: Iterable<string>) => [...items].join(', ') || 'nobody';
    const { Narva: squad, Navezgane: seven } = games;
    return [
      `Narva (Squad): online ${list(squad.online.map(({ name }) => name))}`,
      `  at its last map change: banned ${list(squad.bans.keys())}; whitelisted ${list(squad.admins.keys())}`,
      `Navezgane (7DTD): online ${list(seven.online.map(({ name }) => name))}`,
      `  banned ${list(seven.activeBans())}; whitelisted ${list([...seven.whitelist, ...seven.admins.keys()])}`,
      ...Object.entries(others).map(
        ([name, { game, sim }]) =>
          `${name} (${adapterFor(game).title}): online ${list(sim.online.map((player) => player.name))}; banned ${list(sim.bannedIds())}`,
      ),
    ];
  };
  const close = async () => {
    await world.stop();
    await steam.stop();
    await storage.remove();
  };
  return { world, steam, games, screen, describeGames, close };
}

export type Stage = Awaited<ReturnType<typeof openStage>>;

/** False if it does not come true in time. */
export async function comesTrue(condition: () => unknown, withinMs: number) {
  for (const end = Date.now() + withinMs; Date.now() < end; await setTimeout(25))
    if (await condition()) return true;
  return false;
}

export async function until(condition: () => unknown) {
  if (!(await comesTrue(condition, 30_000))) throw new Error(`The demo waited in vain for ${condition}`);
}

export const stillWaiting = (reply: MessageView) => reply.text.includes('⏳');
