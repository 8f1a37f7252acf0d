import axe from 'axe-core';
import type { Browser, BrowserContextOptions, Page } from 'playwright-core';
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from 'vitest';
import { ownerBans } from '../access/helpers.ts';
import { fillCommunity } from '../demo/community.ts';
import { appealed, atTheDesk } from '../http/web/community.ts';
import { startWorldWithSteam } from '../linking/helpers.ts';
import { steamId } from '../support/harness.ts';
import { DESKTOP, follow, launchChromium, PHONE, press, signInAs } from './chromium.ts';
import { pagesOf } from './pages.ts';
import { scenes } from './scenes.ts';

let browser: Browser;
beforeAll(async () => {
  browser = await launchChromium();
});
afterAll(() => browser.close());

/** The test fails afterwards if the console had an error. Chromium logs one for any page whose status is a refusal. */
async function openTab(options: BrowserContextOptions = {}) {
  const page = await browser.newPage({ locale: 'en-GB', ...options });
  const errors: string[] = [];
  page.on('pageerror', (error) => errors.push(error.message));
  page.on('console', (message) => {
    const refusal = message.location().url.includes('/app/enter/') ? /status of 404/ : /status of 40[01]/;
    if (message.type() === 'error' && !refusal.test(message.text())) errors.push(message.text());
  });
  onTestFinished(async () => {
    await page.close();
    expect(errors).toEqual([]);
  });
  return page;
}

const shown = (page: Page) => expect.poll(() => page.locator('main').innerText());

async function faultsOf(page: Page) {
  await page.evaluate(axe.source);
  const { violations } = await page.evaluate<axe.AxeResults>(`axe.run({ resultTypes: ['violations'] })`);
  const tooWide = await page.evaluate<boolean>('document.documentElement.scrollWidth > innerWidth');
  return [
    ...violations
      .filter(({ impact }) => impact === 'serious' || impact === 'critical')
      .map(({ id, nodes }) => `${id}: ${nodes[0]?.html}`),
    ...(tooWide ? ['it scrolls sideways'] : []),
  ];
}

it('has no serious fault of accessibility and no sideways scroll on any page, light or dark, wide or narrow', async () => {
  const { world, steam } = await startWorldWithSteam();
  await fillCommunity(world, await world.addSquad(), await world.addSevenDays());
  await ownerBans(world, `name:${'W'.repeat(60)}`, { reason: 'x'.repeat(300) });
  const page = await openTab();
  await signInAs(page, world.owner);
  const faults: string[] = [];
  const check = async (name: string) => {
    await page.evaluate(`for (const fold of document.querySelectorAll('main details')) fold.open = true`);
    for (const [size, colorScheme] of [
      [DESKTOP, 'light'],
      [PHONE, 'dark'],
    ] as const) {
      await page.setViewportSize(size);
      await page.emulateMedia({ colorScheme });
      faults.push(...(await faultsOf(page)).map((fault) => `${name} at ${size.width}: ${fault}`));
    }
  };
  for (const path of await pagesOf(world)) {
    expect((await page.goto(world.url + path))?.status(), path).toBe(200);
    await check(path);
  }
  for await (const name of scenes(page, world, steam)) await check(name);
  expect(faults).toEqual([]);
});

describe.each([true, false])('on a phone, with JavaScript %s', (javaScriptEnabled) => {
  it('bans someone who is online after a typing mistake, decides an appeal, lifts a selection and signs out', async () => {
    const { world, game } = await atTheDesk();
    await appealed(world, 11, 'Sorry');
    const page = await openTab({ viewport: PHONE, javaScriptEnabled });
    await signInAs(page, world.moderator);

    await follow(page, 'Players');
    await follow(page, 'Ban Alice');
    await page.getByLabel('Reason').fill('Cheating');
    await page.getByLabel('Length').fill('soonish');
    await press(page, 'Ban');
    expect(await page.getByRole('alert').innerText()).toContain('soonish');
    expect(await page.getByLabel('Reason').inputValue()).toBe('Cheating');
    await page.getByLabel('Length').fill('7d');
    await press(page, 'Ban');
    await expect.poll(() => game.activeBans()).toContain(`Steam_${steamId(1)}`);

    await follow(page, 'Appeals');
    await page.getByLabel('Your answer').fill('Not yet');
    await press(page, 'Reject');
    await shown(page).toContain('No appeal is waiting');

    await follow(page, 'Bans');
    for (const number of [1, 2]) await page.getByLabel(`Select ban ${number}`).check();
    await press(page, 'Change the selected');
    await press(page, 'Lift all');
    await press(page, 'Confirm');
    await expect.poll(() => game.activeBans()).toEqual([]);

    await page.getByText('More', { exact: true }).click();
    await follow(page, 'Sessions');
    await press(page, 'Sign out');
    await shown(page).toContain('You are signed out');
  });
});

it.each([true, false])(
  'imports a group, and takes an appeal by Steam, with JavaScript %s',
  async (javaScriptEnabled) => {
    const { world, steam } = await startWorldWithSteam();
    await ownerBans(world, steamId(1));
    const page = await openTab({ viewport: PHONE, javaScriptEnabled });
    const check = async (text: string) => {
      await shown(page).toContain(text);
      if (javaScriptEnabled) expect(await faultsOf(page)).toEqual([]);
    };
    await signInAs(page, world.owner);
    await page.goto(`${world.url}/app/settings/import`);
    await page
      .getByLabel('File')
      .setInputFiles({ name: 'ids.txt', mimeType: 'text/plain', buffer: Buffer.from(steamId(2)) });
    await press(page, 'Preview');
    await check('would be banned');
    await page.getByLabel('Group').fill('Donors');
    await press(page, 'Read it again');
    await press(page, 'Confirm import');
    await check('Imported 1 group and 1 member');

    steam.signedIn = steamId(1);
    await page.goto(`${world.url}/app/settings`);
    await page.getByRole('link', { name: /\/appeal\// }).click();
    await follow(page, 'Sign in with Steam');
    await check('Ban #1');
    await page.getByLabel('Why should the ban be lifted?').fill('Sorry');
    await press(page, 'Send appeal');
    await check('Waiting for staff');
  },
);

it('searches as you type, follows the servers with the selection kept, and leaves when the level does', async () => {
  const { world, game } = await atTheDesk();
  await game.down();
  await ownerBans(world, `${steamId(1)}, ${steamId(2)}`);
  const page = await openTab();
  await signInAs(page, world.moderator);
  await follow(page, 'Bans');

  await page.getByRole('searchbox').pressSequentially('bob');
  await shown(page).not.toContain('Alice');
  expect(page.url()).toContain('q=bob');
  await page.getByLabel('Select ban 2').check();
  await shown(page).toContain('Navezgane: failed');
  await game.up();
  await world.owner.run('resync');
  await shown(page).toContain('✓ Navezgane');
  expect(await page.getByLabel('Select ban 2').isChecked()).toBe(true);

  await ownerBans(world, world.moderator.mention);
  await shown(page).toContain('Sign in from Discord');
});

it("shows times in the reader's zone", async () => {
  const { world } = await atTheDesk();
  await ownerBans(world, steamId(1), { duration: '2099-01-31' });
  const { expiresAt } = await world.db.selectFrom('orgBans').select('expiresAt').executeTakeFirstOrThrow();
  const page = await openTab({ timezoneId: 'Asia/Kolkata' });
  await signInAs(page, world.moderator);
  await page.goto(`${world.url}/app/bans/1`);
  await shown(page).toContain(
    expiresAt?.toLocaleTimeString('en-GB', { timeStyle: 'short', timeZone: 'Asia/Kolkata' }),
  );
});
