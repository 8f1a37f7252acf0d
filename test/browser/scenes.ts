import type { Page } from 'playwright-core';
import { MAY_APPEAL, regular } from '../demo/community.ts';
import { steamId } from '../support/games/ids.ts';
import type { FakeSteam } from '../support/steam.ts';
import { dashboardLink } from '../support/web.ts';
import type { World } from '../support/world.ts';
import { follow, press, signInAs } from './chromium.ts';
import { pathValues } from './pages.ts';

const OLD_BANS = [
  'Steam ID,Name,Reason,Expires',
  `${steamId(501)},Camper,Spawn camping,2099-03-01`,
  `${steamId(502)},Shouter,Mic spam,`,
  '7656119,Typo,Cheating,',
].join('\n');
const MANY_MEMBERS = [
  'Steam ID,Group',
  ...Array.from({ length: 5_001 }, (_, n) => `${steamId(10_000 + n)},Veterans`),
].join('\n');

/** Brings the page to each screen that no address leads to, in the demo's community, and yields its name. */
export async function* scenes(page: Page, world: World, steam: FakeSteam) {
  const open = (path: string) => page.goto(world.url + path);
  const link = await dashboardLink(world.owner);
  await page.goto(link);
  yield 'sign-in';
  await press(page, 'Sign in');
  await page.goto(link);
  yield 'spent-link';

  await open('/app/bans/new');
  await page.getByLabel('Player').fill('Otter');
  await page.getByLabel('Reason').fill('Teamkilling at main');
  await page.getByLabel('Length').fill('3d');
  await press(page, 'Ban');
  yield 'question';
  await press(page, 'Cancel');
  await page.getByLabel('Player').fill(regular(60).steam);
  await page.getByLabel('Length').fill('soonish');
  await press(page, 'Ban');
  yield 'fault';
  await page.getByLabel('Length').fill('3d');
  await press(page, 'Ban');
  yield 'banned';
  await open('/app/bans/selection?ban=44&ban=45');
  await press(page, 'Lift all');
  yield 'confirmation';

  await world.sims[1].down();
  await world.owner.run('server test', { server: 'Navezgane' });
  for (const section of ['', 'servers']) {
    await open(`/app/${section}`);
    yield `outage-${section || 'overview'}`;
  }

  const preview = async (text: string) => {
    await open('/app/settings/import');
    await page
      .getByLabel('File')
      .setInputFiles({ name: 'old.csv', mimeType: 'text/csv', buffer: Buffer.from(text) });
    await press(page, 'Preview');
  };
  await preview(OLD_BANS);
  yield 'import-preview';
  await preview(MANY_MEMBERS);
  await press(page, 'Confirm import');
  await page.getByText(/^Imported .*\.$/).waitFor();
  yield 'import-progress';

  steam.signedIn = MAY_APPEAL;
  await open(`/appeal/${(await pathValues(world)).orgId}`);
  await follow(page, 'Sign in with Steam');
  yield 'own-bans';
  await page
    .getByLabel('Why should the ban be lifted?')
    .fill('I was in a call with a friend, and did not think.');
  await press(page, 'Send appeal');
  yield 'own-appeal';

  const { ownerId } = await world.db
    .selectFrom('groups')
    .select('ownerId')
    .where('name', '=', 'Seventh Rifles')
    .executeTakeFirstOrThrow();
  await signInAs(page, world.guild.members.get(ownerId ?? '') ?? world.owner);
  yield 'leader-groups';
  await follow(page, 'Seventh Rifles');
  yield 'leader-group';
  await follow(page, 'Settings');
  yield 'leader-settings';

  await signInAs(page, world.discord.addGuild({ name: 'Fresh Start' }).owner);
  for (const section of ['', 'bans', 'appeals', 'players', 'groups', 'servers']) {
    await open(`/app/${section}`);
    yield `empty-${section || 'overview'}`;
  }
}
