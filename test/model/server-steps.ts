import { expect } from 'vitest';
import { expectSevenDaysLists, expectSquadLists } from './invariants.ts';
import { isManager, isOwnBan } from './power.ts';
import { attempt } from './staff-steps.ts';
import { type Stage, sevenDaysId } from './stage.ts';

const IN_GAME_DAYS = 90;

/** A game admin acts only on a server that is in step, as nobody can know of what ours overwrites unseen. */
async function asGameAdmin(stage: Stage, act: () => void) {
  if (stage.model.removedServers.has('7DTD')) return;
  await stage.settle();
  await expectSevenDaysLists(stage);
  act();
  await stage.settle();
}

export const serverSteps = {
  async fetch(stage: Stage) {
    if (stage.model.removedServers.has('Squad')) return;
    await stage.sims.Squad.changeMap();
    expectSquadLists(stage);
  },

  banInGame(stage: Stage, { id }) {
    const { model, sims } = stage;
    return asGameAdmin(stage, () => {
      sims['7DTD'].console(`ban add ${sevenDaysId(id)} ${IN_GAME_DAYS} days "In game"`);
      model.inGameBans.set(id, model.now + IN_GAME_DAYS);
      model.adminEntries.delete(id);
    });
  },

  makeAdmin(stage: Stage, { id }) {
    const { model, sims } = stage;
    return asGameAdmin(stage, () => {
      if (sims['7DTD'].activeBans().includes(sevenDaysId(id))) return;
      sims['7DTD'].admins.set(sevenDaysId(id), 0);
      model.adminEntries.add(id);
    });
  },

  async removeServer(stage: Stage, { by, game }) {
    const { model } = stage;
    if (model.removedServers.has(game)) return;
    // Removal warns that it loses the unbans that have yet to arrive.
    await stage.settle();
    const allowed = isManager(model, by) && !model.bansOn(game).some((ban) => isOwnBan(model, ban, by));
    if (await attempt(stage, by, allowed, 'server remove', { server: `${game} server` }))
      model.removedServers.add(game);
  },

  async addServer(stage: Stage, { game }) {
    const { model, world, sims } = stage;
    if (!model.removedServers.delete(game)) return;
    const sim = sims[game];
    await expect.poll(() => sim.connections).toBe(0);
    const { text } = await world.addServer(sim, { name: `${game} server`, game: game.toLowerCase() });
    if (game === 'Squad') {
      sim.adminListUrl = /http\S+admins\.cfg/.exec(text)[0];
      sim.banListUrl = /http\S+bans\.cfg/.exec(text)[0];
    }
    await stage.settle();
  },
};
