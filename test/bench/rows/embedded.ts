import assert from 'node:assert/strict';
import { join } from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import { steamId } from '../../support/games/ids.ts';
import { Gatehouse } from '../../support/process.ts';
import { p95, range, timed } from '../measure.ts';
import type { Stage } from '../stage.ts';
import { count, type Figure, megabytes, ms, type Outcome, seconds } from '../table.ts';

/** Long enough for the database's upkeep to have run. */
const IDLE_MS = 20_000;
const FIRST_BANNED = 900_000_000;

function memoryFigure(work: string, limit: number, result: number): Figure {
  return {
    work,
    target: megabytes(limit),
    baseline: 'none',
    result: megabytes(result),
    holds: result <= limit,
  };
}

/** What the embedded database needs of a small machine, before it holds anything. */
export async function firstStart(stage: Stage): Promise<Outcome> {
  if (stage.setting.server) return { figures: [] };
  const { startMemory } = stage;
  await stage.stop();
  await stage.start();
  await delay(IDLE_MS);
  return {
    figures: [
      memoryFigure('Memory, idle and empty', 250, stage.peakMemory),
      memoryFigure('Memory in the first start, all processes together', 450, startMemory),
    ],
  };
}

/** `gatehouse backup` has the running bot do just what it does each day, at a moment that we choose. */
export async function commandsDuringBackup(stage: Stage): Promise<Figure[]> {
  if (stage.setting.server) return [];
  let banned = FIRST_BANNED;
  const ban = () => timed(() => stage.run('ban', { player: steamId(++banned), reason: 'Cheating' }));
  const idleMs = await p95(5, ban);

  const { env } = stage.storage;
  const backup = await Gatehouse.launch(['backup', join(env.DATA_DIR, 'bench.gz')], env);
  let isDone = false;
  const finished = timed(() => backup.exited).finally(() => {
    isDone = true;
  });
  const times: number[] = [];
  while (!isDone) {
    times.push(await ban());
    for (const _ of range(4)) times.push(await timed(() => stage.run('bans')));
    await delay(1_000);
  }
  assert.equal(await backup.exited, 0, backup.output);
  const worst = Math.max(...times);
  return [
    {
      work: `A command during the daily backup of ${count(stage.setting.size)} bans and members`,
      target: ms(1_000),
      baseline: `${ms(idleMs)} for \`/ban\` when idle`,
      result: `${ms(worst)} at worst, over ${seconds(await finished)}`,
      holds: worst <= 1_000,
    },
  ];
}
