import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { chromium, type Page } from 'playwright-core';
import type { Member } from '../support/discord/index.ts';
import { dashboardLink } from '../support/web.ts';

export const PHONE = { width: 375, height: 740 };
export const DESKTOP = { width: 1440, height: 900 };

/** `CHROMIUM` names the program, where it is not on the PATH. */
export function launchChromium() {
  const folders = process.env.PATH?.split(delimiter) ?? [];
  const onPath = ['chromium', 'chromium-browser', 'google-chrome'].flatMap((name) =>
    folders.map((folder) => join(folder, name)),
  );
  const executablePath = process.env.CHROMIUM ?? onPath.find(existsSync);
  if (!executablePath) throw new Error('Chromium was not found: install it, or set CHROMIUM to its path.');
  return chromium.launch({ executablePath, args: ['--disable-gpu', '--disable-quic'] });
}

export const press = (page: Page, name: string) => page.getByRole('button', { name, exact: true }).click();
export const follow = (page: Page, name: string) =>
  page.getByRole('link', { name, exact: true }).first().click();

export async function signInAs(page: Page, member: Member) {
  await page.goto(await dashboardLink(member));
  await press(page, 'Sign in');
  await page.waitForURL(/\/app(\/groups.*)?$/);
}
