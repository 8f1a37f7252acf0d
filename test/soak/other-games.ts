import { LIST_KEEPING_GAMES, slotModeOf } from '../support/games/catalog.ts';
import type { ListKeepingSim } from '../support/games/sim.ts';
import type { Community, Rig } from './rig.ts';

export interface OtherGame {
  /** The server's name in the community. */
  name: string;
  game: string;
  sim: ListKeepingSim;
}

/** A simulator for each console but the two that every rig has. Call it before the bot starts, which needs their settings. */
export async function startOtherGames(rig: Rig): Promise<OtherGame[]> {
  const others: OtherGame[] = [];
  for (const { game, start } of LIST_KEEPING_GAMES.filter((each) => each.game !== '7dtd')) {
    const sim = await start({ frameMs: 2 });
    rig.adopt(sim);
    others.push({ name: [game, ...Object.values(sim.serverOptions)].join(' '), game, sim });
  }
  return others;
}

export async function addOtherGames({ owner }: Community, others: OtherGame[]) {
  for (const { name, game, sim } of others) {
    const details = { name, game, host: '127.0.0.1', port: sim.port, ...sim.serverOptions };
    await owner.submit(await owner.run('server add', details), { password: sim.password });
    const reply = await owner.run('server whitelist', { server: name, mode: slotModeOf(game) });
    if (reply.buttons.includes('Confirm')) await owner.press(reply, 'Confirm');
  }
}

/** The ids of made-up player `n`, one of each type that these games go by. */
export function idsOf(others: OtherGame[], n: number) {
  const ids = others.map(({ sim }) => sim.idOf(sim.person(n)));
  return [...new Map(ids.map((id) => [id.type, id])).values()];
}

export type WholeCommunity = Community & { others: OtherGame[] };
