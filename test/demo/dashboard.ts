import { dashboardLink } from '../support/web.ts';
import { fillCommunity, MAY_APPEAL } from './community.ts';
import { comesTrue, type Stage } from './stage.ts';

export async function showDashboard({ world, steam, games, screen }: Stage) {
  screen.say('\n── Three months later: players, bans, appeals and groups, in the dashboard');
  const { Narva, Navezgane, ...others } = games;
  await fillCommunity(world, Narva, Navezgane, others);
  await Narva.changeMap();
  const unsynced = world.db
    .selectFrom('banEntries')
    .select('id')
    .where('syncStatus', '=', 'pending')
    .limit(1);
  await comesTrue(async () => !(await unsynced.executeTakeFirst()), 10_000);
  screen.news({ quietly: true });

  steam.signedIn = MAY_APPEAL;
  const { id } = await world.db.selectFrom('orgs').select('id').executeTakeFirstOrThrow();
  screen.say(`Players see ${world.url}/bans/${id}, where Appeal signs you in as one of them.`);
  screen.say(`Open ${await dashboardLink(world.owner)}`);
  screen.say('It works once, for five minutes. Type /dashboard for another.\n');
}
