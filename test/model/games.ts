import { HllSim } from '../support/games/hll.ts';
import { MinecraftSim } from '../support/games/minecraft.ts';
import { RustSim } from '../support/games/rust.ts';
import { SevenDaysSim } from '../support/games/seven-days.ts';
import type { ListKeepingSim } from '../support/games/sim.ts';
import { playerOf, realId } from './cast.ts';

// Each story has a Squad server, which fetches its lists, and one server of a game that keeps its own.

/** One such server, as its admins see it. Ids are the story's. */
export interface KeptLists {
  sim: SevenDaysSim | ListKeepingSim;
  /** The reason of the ban on the id, if there is one. */
  banOn(id: string): string | undefined;
  ban(id: string, reason: string): void;
  /** For a game where a ban deletes an admin entry. Gatehouse learns of one that is not `listed` only by deleting it. */
  admins?: { listed: boolean; has(id: string): boolean; add(id: string): void };
}

/** So that ours can be the longer ban or the shorter, and none ends within a story. */
const IN_GAME_DAYS = 900;

async function sevenDays(options): Promise<KeptLists> {
  const sim = await SevenDaysSim.start(options);
  const listed = (id: string) => `${id.startsWith('s') ? 'Steam' : 'EOS'}_${realId(id)}`;
  return {
    sim,
    banOn: (id) => (sim.activeBans().includes(listed(id)) ? sim.bans.get(listed(id)).reason : undefined),
    ban: (id, reason) => sim.console(`ban add ${listed(id)} ${IN_GAME_DAYS} days "${reason}"`),
    admins: {
      listed: true,
      has: (id) => sim.admins.has(listed(id)),
      add: (id) => sim.admins.set(listed(id), 0),
    },
  };
}

function listsOf(sim: ListKeepingSim): KeptLists {
  return {
    sim,
    banOn: (id) => sim.banOn(sim.person(playerOf(id)))?.reason,
    ban: (id, reason) => sim.banInGame(sim.person(playerOf(id)), reason),
  };
}

async function rust(options): Promise<KeptLists> {
  const sim = await RustSim.start(options);
  const has = (id: string) => sim.users.get(realId(id))?.group === 'Moderator';
  return {
    ...listsOf(sim),
    admins: { listed: false, has, add: (id) => sim.console(`moderatorid ${realId(id)}`) },
  };
}

/** `kinds` are the first letters of the ids that the game takes. */
export const GAMES = {
  '7dtd': { kinds: ['s', 'e'], start: sevenDays },
  rust: { kinds: ['s'], start: rust },
  hll: { kinds: ['s'], start: async (options) => listsOf(await HllSim.start(options)) },
  minecraft: { kinds: ['m'], start: async (options) => listsOf(await MinecraftSim.start(options)) },
};
