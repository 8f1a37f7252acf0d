import assert from 'node:assert/strict';
import { setTimeout as delay } from 'node:timers/promises';
import { formatIdentifier } from '../../../src/identifiers/parse.ts';
import { LIST_KEEPING_GAMES, type SimulatedGame } from '../../support/games/catalog.ts';
import { MinecraftSim } from '../../support/games/minecraft.ts';
import type { ListKeepingSim } from '../../support/games/sim.ts';
import { range, until } from '../measure.ts';
import { REASON } from '../seed.ts';
import { type Setting, Stage } from '../stage.ts';
import type { Figure, Outcome } from '../table.ts';

/** Several batches of each. Beyond 1,400, the bot's own limit on requests to Mojang would set the pace of RCON. */
const BACKLOGS: Record<string, number> = { rust: 5_000, hll: 250, minecraft: 1_000 };
/** Rust's is over in 100 frames, so each that is missed costs a hundredth. Its row is the median. */
const REPEATS: Record<string, number> = { rust: 5 };
/** A guess at a quick round trip. The slower Mojang is, the less the bot's own work shows. */
const MOJANG_MS = 20;

interface Run extends SimulatedGame {
  backlog: number;
  repeats: number;
  /** Mojang takes no time, so nothing but the processor holds either client back. */
  instant?: boolean;
  /** The row's name, if it shows the case above it in harder conditions, and has no target. */
  harder?: string;
}

const HARDER: Record<string, Partial<Run>> = {
  rust: { harder: 'The same with 20,000 bans', backlog: 20_000 },
  minecraft: { harder: 'The same, if Mojang took no time', instant: true },
};

async function startSim({ start, instant }: Run) {
  const sim = await start();
  if (!(sim instanceof MinecraftSim)) return sim;
  // Mojang's limit would otherwise set the pace, for a bare client too.
  sim.mojang.limit = Number.POSITIVE_INFINITY;
  if (!instant) sim.mojang.roundTrip = () => delay(MOJANG_MS);
  return sim;
}

/** Bans a second, from when the simulator first holds some until it holds them all. */
async function rateOf(sim: ListKeepingSim, backlog: number, sending: Promise<unknown>) {
  const count = () => sim.bannedIds().length;
  const measuring = async () => {
    await until('the first bans land', count);
    const first = { count: count(), at: performance.now() };
    // Counting takes the simulator's own time, so a longer list is counted less often.
    await until('the backlog is done', () => count() === backlog, { everyMs: backlog / 200 });
    return ((backlog - first.count) / (performance.now() - first.at)) * 1_000;
  };
  return (await Promise.all([measuring(), sending]))[0];
}

async function backlogOn(stage: Stage, run: Run) {
  const { game, bareBans, backlog } = run;
  assert(bareBans);
  const playersOf = (sim: ListKeepingSim) => range(backlog).map((number) => sim.person(number));
  const [alone, sim] = [await startSim(run), await startSim(run)];
  try {
    await stage.takeDailyBackup();
    await stage.stop();
    const bare = await rateOf(alone, backlog, bareBans(alone, playersOf(alone)));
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
    return { bare, rate, share: rate / bare };
  } finally {
    await Promise.all([alone.stop(), sim.stop()]);
  }
}

/** Each repeat has a community of its own, so that it starts with no bans. */
async function figureOf(setting: Setting, run: Run): Promise<Figure> {
  const { harder, repeats } = run;
  const results = [];
  while (results.length < repeats) results.push(await Stage.use(setting, (stage) => backlogOn(stage, run)));
  const shares = results.sort((a, b) => a.share - b.share).map(({ share }) => share.toFixed(2));
  const { bare, rate, share } = results[Math.floor(repeats / 2)];
  const spread = repeats > 1 ? ` (${shares[0]} to ${shares.at(-1)})` : '';
  return {
    work: harder ?? `A backlog on ${run.title}`,
    target: harder ? 'none' : '0.9 of the baseline',
    baseline: `${bare.toFixed(1)} bans a second from a bare client`,
    result: `${rate.toFixed(1)} a second: ${share.toFixed(2)}${spread}`,
    holds: harder ? undefined : share >= 0.9,
  };
}

export async function gameBacklogs(idle: Stage): Promise<Outcome> {
  const { setting } = idle;
  await idle.stop();
  const runs = LIST_KEEPING_GAMES.filter(({ bareBans }) => bareBans).flatMap((each) => {
    const run: Run = { ...each, backlog: BACKLOGS[each.game] ?? 1_000, repeats: REPEATS[each.game] ?? 1 };
    return each.game in HARDER ? [run, { ...run, repeats: 1, ...HARDER[each.game] }] : [run];
  });
  const figures: Figure[] = [];
  for (const run of runs) figures.push(await figureOf(setting, run));
  return { figures };
}
