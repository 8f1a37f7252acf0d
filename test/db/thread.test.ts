import { once } from 'node:events';
import { rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { Worker } from 'node:worker_threads';
import { sql } from 'kysely';
import { expect, it } from 'vitest';
import { isDatabaseOutage } from '../../src/db/outage.ts';
import { createSite, get, startCommunity } from '../bin/site.ts';
import { steamId } from '../support/games/ids.ts';

it('leaves this thread free during a query, and carries on without the open transaction if its own dies', async () => {
  const site = await createSite(null);
  const started = once(process, 'worker');
  await site.open(async ({ db, peers }) => {
    const [worker] = (await started) as [Worker];
    const heard: unknown[] = [];
    peers.listen((message) => heard.push(message));
    await sql`create table numbers as select 1 as n`.execute(db);

    const lost = db.transaction().execute(async (tx) => {
      await sql`insert into numbers values (2)`.execute(tx);
      // It never ends, so the timer can fire only if the query is on another thread.
      const endless = sql`do $$ begin loop end loop; end $$`.execute(tx);
      setTimeout(() => worker.terminate());
      await endless.catch(() => {});
      await sql`insert into numbers values (3)`.execute(tx);
    });
    const waiting = sql`select n from numbers`.execute(db);
    await expect(lost).rejects.toSatisfy(isDatabaseOutage);
    expect((await waiting).rows).toEqual([{ n: 1 }]);
    expect(heard, 'caches are told that they may have missed a change').toEqual([undefined]);
  });
});

it('acknowledges no ban while the disk fails or is full, serves the lists meanwhile, and resumes', async () => {
  const site = await createSite(null);
  site.env.NODE_OPTIONS = `--require ${JSON.stringify(join(import.meta.dirname, 'failing-disk.cjs'))}`;
  const { owner, url, lists } = await startCommunity(site);
  const ban = async (number: number) =>
    (await owner.run('ban', { player: steamId(number), reason: 'Cheating' })).text;
  const list = () => get(`${url}${lists}/bans.cfg`);
  await ban(1);
  await expect.poll(list).toContain(steamId(1));

  for (const [index, fault] of ['EIO', 'ENOSPC'].entries()) {
    await writeFile(join(site.dataDir, 'fault'), fault);
    expect(await ban(10 + index)).toMatch(/database cannot be reached/);
    expect(await list()).toContain(steamId(1));
    await rm(join(site.dataDir, 'fault'));
    await expect
      .poll(() => ban(20 + index), { interval: 500, timeout: 40_000 })
      .not.toMatch(/cannot be reached/);
    await expect.poll(list).toContain(steamId(20 + index));
  }
}, 120_000);
