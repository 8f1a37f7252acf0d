import { RustSim } from '../support/games/rust.ts';
import { startWorld, steamId } from '../support/harness.ts';

export async function withRust() {
  const world = await startWorld();
  const sim = await RustSim.start({ now: world.clock.now, frameMs: 2 });
  const added = await world.addServer(sim, { name: 'Wipeday', game: 'rust' });
  return {
    world,
    sim,
    added,
    groupOf: (n: number) => sim.users.get(steamId(n))?.group,
    test: () => world.owner.run('server test', { server: 'Wipeday' }),
  };
}
