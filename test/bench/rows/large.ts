import assert from 'node:assert/strict';
import { eosId, steamId } from '../../support/games/ids.ts';
import { parseAdminList, parseBanList } from '../../support/games/squad-lists.ts';
import { get, range, timed, until } from '../measure.ts';
import { memberId, seedBans, seedSynced } from '../seed.ts';
import type { Stage } from '../stage.ts';
import { count, megabytes, type Outcome } from '../table.ts';
import { banEverywhere } from './ban.ts';
import { dashboard } from './dashboard.ts';
import { commandsDuringBackup } from './embedded.ts';
import { lookups } from './lookups.ts';
import { nextFetch } from './next-fetch.ts';
import { reconcile } from './reconcile.ts';

const PLAYERS_ON_EACH = 40;

/** One community grows to its full size: members first, then bans on twenty servers. */
export async function large(stage: Stage, { withDashboard = false } = {}): Promise<Outcome> {
  const { size, server } = stage.setting;
  // The first start made the database, which takes more memory than a later one.
  await stage.stop();
  await stage.start();
  const emptyMemory = stage.peakMemory;
  await stage.addServers({ sevens: 10, squads: 10 });
  const reconciled = await reconcile(stage);
  await stage.offline(async (db) => {
    await seedBans(db, size);
    await seedSynced(db, stage.sevens);
  });
  fillServers(stage);

  const compareMs = await mendDrift(stage);
  const fetchMs = await fetchLists(stage, size);
  const figures = [await banEverywhere(stage), ...(await lookups(stage)), await nextFetch(stage)];
  if (withDashboard) figures.push(...(await dashboard(stage)));
  figures.push(...(await commandsDuringBackup(stage)));
  const memory = stage.peakMemory;
  const limit = server ? 250 : 400;
  return {
    costs: { ...reconciled.costs, 'drift comparison': compareMs, lists: fetchMs, memory },
    figures: [
      ...reconciled.figures,
      ...figures,
      {
        work: `Memory with ${count(size)} bans and members and 20 servers`,
        target: megabytes(limit),
        baseline: `${megabytes(emptyMemory)} when empty`,
        result: megabytes(memory),
        holds: memory <= limit,
      },
    ],
  };
}

function fillServers({ sevens, squads }: Stage) {
  for (const [index, sim] of [...sevens, ...squads].entries()) {
    for (const number of range(PLAYERS_ON_EACH, index * PLAYERS_ON_EACH + 1))
      sim.join({ name: `Soldier ${number}`, steam: memberId(number), eos: eosId(number) });
  }
}

/** Each game has lost the last ban, so one that has it again has had its whole list compared. */
async function mendDrift(stage: Stage) {
  const { size } = stage.setting;
  const last = `Steam_${steamId(size)}`;
  for (const sim of stage.sevens) sim.bans.delete(last);
  await stage.start();
  const tookMs = await timed(() =>
    until('drift is mended', () => stage.sevens.every(({ bans }) => bans.has(last))),
  );
  for (const { bans } of stage.sevens) assert.equal(bans.size, size);
  return tookMs;
}

/** Two servers ask at once. The other eight would be given the same bytes, at the same cost. */
async function fetchLists({ url, lists }: Stage, size: number) {
  const fetchBoth = async (path: string) => {
    const [bans, admins] = await Promise.all([
      get(`${url}${path}/bans.cfg`),
      get(`${url}${path}/admins.cfg`),
    ]);
    return { bans, admins };
  };
  const fetching = Promise.all(lists.slice(0, 2).map(fetchBoth));
  const tookMs = await timed(() => fetching);
  for (const { bans, admins } of await fetching) {
    assert.equal(parseBanList(bans).size, size);
    // Those who are playing have been seen with an EOS id too.
    assert.ok(parseAdminList(admins).size >= size);
  }
  return tookMs;
}
