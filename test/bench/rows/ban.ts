import assert from 'node:assert/strict';
import { eosId, steamId } from '../../support/games/ids.ts';
import type { SquadSim } from '../../support/games/squad.ts';
import { withBareConsole } from '../bare.ts';
import { watchLandings } from '../landings.ts';
import { offBeat, oneAfterAnother, p95, percentile, range, until } from '../measure.ts';
import type { Stage } from '../stage.ts';
import { count, type Figure, ms } from '../table.ts';

const BANS = 40;
/** Long enough for the last ban's results to be stored and its reply edited. */
const REST_MS = 400;

export async function banEverywhere(stage: Stage): Promise<Figure> {
  const { size } = stage.setting;
  // Each is playing on a Squad server, and has one id, as each further id costs a game one more frame.
  const players = range(BANS, size + 1).map(eosId);
  const serverOf = (index: number) => stage.squads[index % stage.squads.length];
  for (const [index, eos] of players.entries())
    assert.ok(serverOf(index).join({ name: `Cheater ${index}`, eos }));
  const seen = Promise.all(stage.squads.map((sim) => nextCommand(sim, 'ListPlayers')));

  const bare = await withBareConsole((sim, type) => {
    const landed = watchLandings(sim);
    return p95(BANS, async (index) => {
      await offBeat(index);
      const askedAt = performance.now();
      type(['lp', `ban add Steam_${steamId(index)} 1 day`]);
      await until('the game has run it', () => landed.has(steamId(index)));
      return Number(landed.get(steamId(index))) - askedAt;
    });
  });

  await seen;
  const landings = stage.sevens.map(watchLandings);
  const waits = await oneAfterAnother(BANS, async (index) => {
    await offBeat(index, REST_MS);
    const player = players[index];
    const playingOn = serverOf(index);
    const askedAt = performance.now();
    const [squadTimes] = await Promise.all([
      Promise.all(
        stage.squads.map((sim) => nextCommand(sim, sim === playingOn ? 'AdminKick' : 'ListPlayers')),
      ),
      until('the ban has landed', () => landings.every((landed) => landed.has(player))),
      stage.run('ban', { player, reason: 'Cheating' }),
    ]);
    assert.equal(playingOn.kicks.at(-1)?.player.eos, player);
    return Math.max(...squadTimes, ...landings.map((landed) => Number(landed.get(player)))) - askedAt;
  });

  const confirmed = async () =>
    /^No waiting bans/.test((await stage.run('bans', { status: 'waiting' })).plain);
  await until('every server has confirmed every ban', confirmed, { everyMs: 250 });
  for (const { bans } of stage.sevens) assert.ok(players.every((player) => bans.has(`EOS_${player}`)));
  const ours = percentile(waits, 0.95);
  return {
    work: `\`/ban\` until 20 servers have it, with ${count(size)} stored`,
    target: 'p95 100 ms more than the baseline',
    baseline: `${ms(bare)} for the game's two frames`,
    result: `${ms(ours)} (median ${ms(percentile(waits, 0.5))})`,
    holds: ours - bare <= 100,
  };
}

function nextCommand(sim: SquadSim, verb: string) {
  return new Promise<number>((arrived) => {
    sim.intercept = (command) => {
      if (command.startsWith(verb)) arrived(performance.now());
      return undefined;
    };
  });
}
