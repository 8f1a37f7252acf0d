import assert from 'node:assert/strict';
import { steamId } from '../../support/games/ids.ts';
import { readListBare } from '../bare.ts';
import { timed, until } from '../measure.ts';
import { seedBans, seedSynced } from '../seed.ts';
import type { Stage } from '../stage.ts';
import { count, type Outcome, seconds } from '../table.ts';

/** From the command until its reply shows every 7 Days to Die server as synced. */
export async function unban(stage: Stage): Promise<Outcome> {
  const { sevens, setting } = stage;
  await stage.addServers({ sevens: 10 });
  await stage.offline(async (db) => {
    await seedBans(db, setting.size);
    await seedSynced(db, sevens);
  });
  // A game that has its lost ban again has finished its first drift check.
  const last = `Steam_${steamId(setting.size)}`;
  for (const { bans } of sevens) bans.delete(last);
  await stage.start();
  await until('drift is mended', () => sevens.every(({ bans }) => bans.has(last)));

  const bareMs = await timed(() => Promise.all(sevens.map(readListBare)));
  const tookMs = await timed(async () => {
    const reply = await stage.run('unban', { player: steamId(1) });
    const synced = () => reply.plain.includes('unban synced') && !/pending|failed/.test(reply.plain);
    await until('every server confirms the unban', synced, { withinMs: 60_000 });
  });
  assert.ok(sevens.every(({ bans }) => !bans.has(`Steam_${steamId(1)}`)));
  const figure = {
    work: `An unban on ${sevens.length} 7 Days to Die servers of ${count(setting.size)} rows`,
    target: 'twice the baseline',
    baseline: `${seconds(bareMs)} to read the lists once from bare sockets`,
    result: `${seconds(tookMs)}: ${(tookMs / bareMs).toFixed(2)}`,
    holds: tookMs <= 2 * bareMs,
  };
  return { figures: [figure] };
}
