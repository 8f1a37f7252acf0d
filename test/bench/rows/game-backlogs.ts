import assert from 'node:assert/strict';
import { formatIdentifier } from '../../../src/identifiers/parse.ts';
import { LIST_KEEPING_GAMES, type SimulatedGame } from '../../support/games/catalog.ts';
import { MinecraftSim } from '../../support/games/minecraft.ts';
import type { ListKeepingSim } from '../../support/games/sim.ts';
import { range, until } from '../measure.ts';
import { REASON } from '../seed.ts';
import { Stage } from '../stage.ts';
import type { Figure, Outcome } from '../table.ts';

/**
 * Hell Let Loose takes one order a frame. The others need more to be timed at all, but beyond 1,400 the bot's own
 * limit on requests to Mojang would set the pace of Minecraft's RCON.
 */
const backlogOf = (game: string) => (game === 'hll' ? 100 : 1_000);

/** Bans a second, from when the simulator first holds some until it holds them all. */
async function rateOf(sim: ListKeepingSim, backlog: number, sending: Promise<unknown>) {
  const count = () => sim.bannedIds().length;
  const measuring = async () => {
    await until('the first bans land', count);
    const first = { count: count(), at: performance.now() };
    await until('the backlog is done', () => count() === backlog, { everyMs: 10 });
    return ((backlog - first.count) / (performance.now() - first.at)) * 1_000;
  };
  return (await Promise.all([measuring(), sending]))[0];
}

async function backlogOn(stage: Stage, { title, game, start, bareBans }: SimulatedGame): Promise<Figure[]> {
  if (!bareBans) return [];
  const backlog = backlogOf(game);
  const playersOf = (sim: ListKeepingSim) => range(backlog).map((number) => sim.person(number));
  const [alone, sim] = [await start(), await start()];
  // Mojang's limit would otherwise set the pace, for a bare client too.
  for (const each of [alone, sim])
    if (each instanceof MinecraftSim) each.mojang.limit = Number.POSITIVE_INFINITY;
  try {
    const bare = await rateOf(alone, backlog, bareBans(alone, playersOf(alone)));
    await stage.stop();
    await stage.start(sim.settings);
    await stage.add('Backlog', game, sim);
    const rows = playersOf(sim).map(
      (player) => `${formatIdentifier(sim.idOf(player))},${player.name},"${REASON}",permanent`,
    );
    const file = { name: 'bans.csv', data: Buffer.from(['Player,Name,Reason,Expires', ...rows].join('\n')) };
    const rate = await rateOf(
      sim,
      backlog,
      stage.guild.owner.press(await stage.run('import', { file }), 'Confirm'),
    );
    assert.deepEqual(sim.bannedIds().sort(), alone.bannedIds().sort());
    await stage.stop();
    console.error(`${title}: ${rate.toFixed(1)} a second, and ${bare.toFixed(1)} from a bare client`);
    return [
      {
        work: `A backlog on ${title}`,
        target: '0.9 of the baseline',
        baseline: `${bare.toFixed(1)} bans a second from a bare client`,
        result: `${rate.toFixed(1)} a second: ${(rate / bare).toFixed(2)}`,
        holds: rate / bare >= 0.9,
      },
    ];
  } finally {
    await Promise.all([alone.stop(), sim.stop()]);
  }
}

/** Each game has a community of its own, so that it starts with no bans. */
export async function gameBacklogs(idle: Stage): Promise<Outcome> {
  const { setting } = idle;
  await idle.stop();
  const figures: Figure[] = [];
  for (const game of LIST_KEEPING_GAMES.filter(({ bareBans }) => bareBans))
    figures.push(...(await Stage.use(setting, (stage) => backlogOn(stage, game))));
  return { figures };
}
