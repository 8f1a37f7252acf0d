import { mkdir } from 'node:fs/promises';
import { join } from 'node:path';
import { showDashboard } from '../demo/dashboard.ts';
import { openStage } from '../demo/stage.ts';
import { DESKTOP, launchChromium, PHONE, signInAs } from './chromium.ts';
import { pagesOf } from './pages.ts';
import { scenes } from './scenes.ts';

// With no arguments, makes the README's picture from the demo's community.
// `FOLDER [PATH…]` shoots those pages, or every page and scene, at a desk's and a phone's width, light and dark.
const [folder, ...paths] = process.argv.slice(2);

const stage = await openStage(() => {});
const browser = await launchChromium();
try {
  const { world, steam } = stage;
  await showDashboard(stage);
  const page = await browser.newPage({ locale: 'en-GB', timezoneId: 'Europe/Berlin' });
  await signInAs(page, world.owner);
  if (folder) {
    await mkdir(folder, { recursive: true });
    const shoot = async (name: string) => {
      for (const size of [DESKTOP, PHONE]) {
        await page.setViewportSize(size);
        // As tall as the page, so that a bar that is fixed to the screen covers none of it.
        const height = await page.evaluate<number>('document.documentElement.scrollHeight');
        await page.setViewportSize({ ...size, height });
        for (const colorScheme of ['light', 'dark'] as const) {
          await page.emulateMedia({ colorScheme });
          await page.screenshot({ path: join(folder, `${name}-${size.width}-${colorScheme}.png`) });
        }
      }
    };
    for (const path of await pagesOf(world, paths)) {
      await page.goto(world.url + path);
      await shoot(
        path
          .replace(/[\da-f-]{36}/g, 'id')
          .replace(/\W+/g, '-')
          .slice(1),
      );
    }
    if (paths.length === 0) for await (const name of scenes(page, world, steam)) await shoot(`scene-${name}`);
  } else {
    await page.setViewportSize({ width: 1200, height: 790 });
    await page.screenshot({ path: 'docs/images/overview.png' });
  }
} finally {
  await browser.close();
  await stage.close();
}
