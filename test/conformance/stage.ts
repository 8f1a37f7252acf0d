import { expect, onTestFinished } from 'vitest';
import { adapterFor } from '../../adapters/registry.ts';
import { formatIdentifier } from '../../src/identifiers/parse.ts';
import { LIST_KEEPING_GAMES, type SimulatedGame, slotModeOf } from '../support/games/catalog.ts';
import type { GameSim, ListKeepingSim, SimOptions, SimPlayer } from '../support/games/sim.ts';
import { SquadSim } from '../support/games/squad.ts';
import { eosId, startWorld, steamId } from '../support/harness.ts';
import { settle } from '../sync/helpers.ts';

export type AnySim = GameSim & Pick<ListKeepingSim, 'serverOptions' | 'settings' | 'person' | 'idOf'>;
type Game<Sim> = Omit<SimulatedGame, 'start'> & { start(options?: SimOptions): Promise<Sim> };

const squad: Game<AnySim> = {
  title: 'Squad',
  game: 'squad',
  start: async (options) =>
    Object.assign(await SquadSim.start(options), {
      serverOptions: {},
      settings: {},
      person: (n: number, name = `Player${n}`) => ({ name, steam: steamId(n), eos: eosId(n) }),
      idOf: ({ steam = '' }: SimPlayer) => ({ type: 'steam_id' as const, value: steam }),
    }),
};

export const EVERY_GAME: Game<AnySim>[] = [squad, ...LIST_KEEPING_GAMES];

/** The bot, and a simulator on its clock that is yet to be added. */
export async function beforeAdding<Sim extends AnySim>({ start }: Game<Sim>) {
  let now = () => new Date();
  const sim = await start({ now: () => now(), frameMs: 1 });
  onTestFinished(() => sim.stop());
  const world = await startWorld({ env: sim.settings });
  now = world.clock.now;
  return { world, sim };
}

/** A community with one server of this game, called Main. */
export async function communityOn<Sim extends AnySim>(game: Game<Sim>) {
  const { world, sim } = await beforeAdding(game);
  const added = await world.addServer(sim, { name: 'Main', game: game.game });
  expect(added.plain).toContain('Main** is connected');
  const typed = (player: SimPlayer) => formatIdentifier(sim.idOf(player));
  const { owner, moderator, guild } = world;
  return {
    world,
    sim,
    can: adapterFor(game.game).can,
    typed,
    ban: (player: SimPlayer, options = {}) =>
      moderator.run('ban', { player: typed(player), reason: 'Cheating', ...options }),
    unban: (player: SimPlayer) => moderator.run('unban', { player: typed(player) }),
    /** Has the worker look at everything now, and waits until it has nothing left to do. */
    async check() {
      const reply = await owner.run('server test', { server: 'Main' });
      await settle(world);
      return reply;
    },
    /** Makes a group that fills the game's list. Gives a function that makes a player one of its members. */
    async whitelist() {
      const role = guild.addRole('Supporter');
      await owner.run('group create', { name: 'Supporters' });
      await owner.run('group-link', { role, group: 'Supporters' });
      const reply = await owner.run('server whitelist', { server: 'Main', mode: slotModeOf(game.game) });
      if (reply.buttons.includes('Confirm')) await owner.press(reply, 'Confirm');
      return async (player: SimPlayer) => {
        const member = guild.addMember(player.name, { roles: [role] });
        await owner.run('player link', { user: member, id: typed(player) });
        await expect.poll(async () => (await member.run('me')).plain).toContain('Supporters');
        return { member, leave: () => member.removeRole(role) };
      };
    },
  };
}
