import { expect } from 'vitest';
import { MINUTE } from '../support/harness.ts';
import { expectKeptLists, expectSquadLists, IN_GAME_REASON, idsOn } from './invariants.ts';
import { isManager, isOwnBan } from './power.ts';
import { attempt } from './staff-steps.ts';
import type { Stage } from './stage.ts';

/** Rust counts a closed connection against its limit for this long. */
const RECONNECT_MS = 3 * MINUTE;

/** A game admin acts only on a server that is in step, as nobody can know of what ours overwrites unseen. */
async function asGameAdmin(stage: Stage, id: string, act: () => void) {
  if (stage.model.removedServers.has('Keeper') || !idsOn(stage, 'Keeper').includes(id)) return;
  await stage.settle();
  await expectKeptLists(stage);
  act();
  await stage.settle();
}

/** Call before each step. Where a game lists no admin entries, Gatehouse knows those that its bans have deleted. */
export async function learnAdminEntries({ model, kept, settle }: Stage) {
  if (model.removedServers.has('Keeper')) return;
  const isKnown = (id: string) => kept.admins.listed || model.bannedIds('Keeper').includes(id);
  const news = [...model.adminEntries].filter((id) => !model.knownAdmins.includes(id) && isKnown(id));
  if (news.length > 0) await settle();
  model.knownAdmins.push(...news);
}

export const serverSteps = {
  async fetch(stage: Stage) {
    if (stage.model.removedServers.has('Squad')) return;
    await stage.squad.changeMap();
    expectSquadLists(stage);
  },

  banInGame(stage: Stage, { id }) {
    const { model, kept } = stage;
    return asGameAdmin(stage, id, () => {
      if (model.adminEntries.has(id) && !kept.admins.listed) return;
      kept.ban(id, IN_GAME_REASON);
      model.inGameBans.add(id);
      model.adminEntries.delete(id);
      model.knownAdmins = model.knownAdmins.filter((other) => other !== id);
    });
  },

  makeAdmin(stage: Stage, { id }) {
    const { model, kept } = stage;
    return asGameAdmin(stage, id, () => {
      if (!kept.admins || kept.banOn(id) !== undefined) return;
      kept.admins.add(id);
      model.adminEntries.add(id);
    });
  },

  async removeServer(stage: Stage, { by, server }) {
    const { model } = stage;
    if (model.removedServers.has(server)) return;
    // Removal warns that it loses the unbans that have yet to arrive.
    await stage.settle();
    const allowed = isManager(model, by) && !model.bansOn(server).some((ban) => isOwnBan(model, ban, by));
    if (!(await attempt(stage, by, allowed, 'server remove', { server: `${server} server` }))) return;
    model.removedServers.add(server);
    if (server === 'Keeper')
      model.knownAdmins = model.knownAdmins.filter((id) => model.bannedIds(server).includes(id));
  },

  async addServer(stage: Stage, { server }) {
    const { model, world, squad, kept } = stage;
    if (!model.removedServers.delete(server)) return;
    const [sim, game] = server === 'Squad' ? [squad, 'squad'] : [kept.sim, stage.game];
    await expect.poll(() => sim.connections).toBe(0);
    await world.advance(RECONNECT_MS);
    const { text } = await world.addServer(sim, { name: `${server} server`, game });
    if (sim === squad) {
      squad.adminListUrl = /http\S+admins\.cfg/.exec(text)[0];
      squad.banListUrl = /http\S+bans\.cfg/.exec(text)[0];
    }
    await stage.settle();
  },
};
