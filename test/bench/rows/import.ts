import assert from 'node:assert/strict';
import { setTimeout as delay } from 'node:timers/promises';
import { sql } from 'kysely';
import { parseBanList } from '../../support/games/squad-lists.ts';
import { bansFile } from '../files.ts';
import { get, range, timed, until } from '../measure.ts';
import { seedBans } from '../seed.ts';
import type { Stage } from '../stage.ts';
import { count, megabytes, ms, type Outcome, seconds } from '../table.ts';

const PROBE_EVERY_MS = 250;

export async function importBans(stage: Stage): Promise<Outcome> {
  const { size } = stage.setting;
  await stage.addServers({ sevens: 10, squads: 10 });
  // The first start made the database, which takes more memory than a later one.
  await stage.stop();
  await stage.start();
  const probe = async () => (await stage.run('bans')).ackMs;
  const idle = [];
  for (const _ of range(10)) idle.push(await probe());
  const idleMemory = stage.peakMemory;

  const file = bansFile(size);
  const probes: Promise<number>[] = [];
  const probing = setInterval(() => probes.push(probe()), PROBE_EVERY_MS);
  const tookMs = await timed(async () => {
    const done = await stage.guild.owner.press(await stage.run('import', { file }), 'Confirm');
    await until('the import is done', () => /^(✅|❌)/.test(done.plain));
    assert.match(done.plain, new RegExp(`Imported ${count(size)} bans`));
  }).finally(() => delay(4 * PROBE_EVERY_MS).then(() => clearInterval(probing)));
  // Probing went on for a second more, while the workers took the bans up.
  const slowest = Math.max(...(await Promise.all(probes)));
  const memory = stage.peakMemory;
  assert.equal(parseBanList(await get(`${stage.url}${stage.lists[0]}/bans.cfg`)).size, size);
  await until('the games are taking them', () => stage.sevens.every((sim) => sim.bans.size > 0));

  const bareMs = await stage.offline(async (db) => {
    await sql`truncate org_bans cascade`.execute(db);
    return timed(() => seedBans(db, size));
  });
  return {
    costs: { import: tookMs, 'import memory': memory },
    figures: [
      {
        work: `Importing ${count(size)} bans`,
        target: '15 s',
        baseline: `${seconds(bareMs)} for one SQL statement`,
        result: seconds(tookMs),
        holds: tookMs <= 15_000,
      },
      {
        work: 'Acknowledging a command meanwhile',
        target: '1,000 ms',
        baseline: `${ms(Math.max(...idle))} when idle`,
        result: `${ms(slowest)} at worst`,
        holds: slowest <= 1_000,
      },
      {
        work: 'Memory meanwhile',
        target: 'none',
        baseline: `${megabytes(idleMemory)} before`,
        result: megabytes(memory),
      },
    ],
  };
}
