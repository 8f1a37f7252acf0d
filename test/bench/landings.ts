import type { SevenDaysSim } from '../support/games/seven-days.ts';

/** From now on, the moment at which the game runs the ban of each id, in the order that it does. */
export function watchLandings(sim: SevenDaysSim) {
  const landed = new Map<string, number>();
  sim.intercept = (command) => {
    const id = /^ban add \w+_(\w+)/.exec(command)?.[1];
    if (id && !landed.has(id)) landed.set(id, performance.now());
    return undefined;
  };
  return landed;
}
