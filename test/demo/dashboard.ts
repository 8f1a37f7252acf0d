import { dashboardLink } from '../support/web.ts';
import { fillCommunity } from './community.ts';
import type { Stage } from './stage.ts';

export async function showDashboard({ world, games, screen }: Stage) {
  screen.say('\n── Three months later: players, bans, appeals and groups, in the dashboard');
  const { Narva, Navezgane, ...others } = games;
  await fillCommunity(world, Narva, Navezgane, others);
  screen.news({ quietly: true });
  screen.say(`Open ${await dashboardLink(world.owner)}`);
  screen.say('It works once, for five minutes. Type /dashboard for another.\n');
}
