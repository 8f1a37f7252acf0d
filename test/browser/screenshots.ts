import { mkdir } from 'node:fs/promises';
import { join } from 'node:path';
import { showDashboard } from '../demo/dashboard.ts';
import { openStage } from '../demo/stage.ts';
import { DESKTOP, launchChromium, PHONE, signInAs } from './chromium.ts';
import { pagesOf } from './pages.ts';

// With no arguments, makes the README's picture from the demo's community.
// `FOLDER [PATH…]` shoots those pages, or all: light at a desk's width, and dark at a phone's.
const [folder, ...paths] = process.argv.slice(2);

const stage = await openStage(() => {});
const browser = await launchChromium();
try {
  const { world } = stage;
  await showDashboard(stage);
  const page = await browser.newPage({ locale: 'en-GB', timezoneId: 'Europe/Berlin' });
  await signInAs(page, world.owner);
  if (folder) {
    await mkdir(folder, { recursive: true });
    for (const path of await pagesOf(world, paths)) {
      await page.goto(world.url + path);
      const name = path
        .replace(/[\da-f-]{36}/g, 'id')
        .replace(/\W+/g, '-')
        .slice(1);
      for (const [size, colorScheme] of [
        [DESKTOP, 'light'],
        [PHONE, 'dark'],
      ] as const) {
        await page.setViewportSize(size);
        await page.emulateMedia({ colorScheme });
        await page.screenshot({ path: join(folder, `${name}-${size.width}.png`), fullPage: true });
      }
    }
  } else {
    await page.setViewportSize({ width: 1200, height: 790 });
    await page.screenshot({ path: 'docs/images/overview.png' });
  }
} finally {
  await browser.close();
  await stage.close();
}
