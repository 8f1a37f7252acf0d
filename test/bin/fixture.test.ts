import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { expect, it, onTestFinished } from 'vitest';
import { migrate, rebuildSchema } from '../../src/db/migrate.ts';
import { tablesOf } from '../../src/db/schema.ts';
import { steamId } from '../support/games/ids.ts';
import { SevenDaysSim } from '../support/games/seven-days.ts';
import { createSite, get } from './site.ts';

// Made by version 0.1.0, and never to be remade: every later version must restore it.
const FILE = resolve('test/fixtures/backups/0.1.0.jsonl.gz');
const SECRET_KEY = '0123456789abcdef'.repeat(4);
const LISTS = `/lists/${'5'.repeat(40)}`;

it('has data in every table of its schema', async () => {
  const text = String(gunzipSync(readFileSync(FILE)));
  const { migrations } = JSON.parse(text.slice(0, text.indexOf('\n')));
  const tables = await (await createSite()).open(async ({ db }) => {
    await migrate(db);
    await db
      .withoutPlugins()
      .transaction()
      .execute((tx) => rebuildSchema(tx, migrations));
    return tablesOf(db);
  });
  const filled = [...text.matchAll(/^\{"table":"(\w+)".*\n\[/gm)].map(([, name]) => name);
  expect(filled).toEqual(tables.map(({ name }) => name));
});

it('restores and migrates, and then its lists are served and its password opens a console', async () => {
  const site = await createSite();
  const restored = await site.run(['restore', FILE], { SECRET_KEY });
  expect(restored).toEqual({ code: 0, output: expect.stringMatching(/^Restored .*\nGatehouse is ready/) });
  const seven = await SevenDaysSim.start({ password: 'made-up password', frameMs: 2 });
  onTestFinished(() => seven.stop());
  await site.open(({ db }) =>
    db
      .updateTable('servers')
      .set({ host: '127.0.0.1', port: seven.port })
      .where('name', '=', 'Navezgane')
      .execute(),
  );

  const { url } = await site.start({ SECRET_KEY });
  const bans = await get(`${url}${LISTS}/bans.cfg`);
  expect(bans).toMatch(new RegExp(`${steamId(1)}:0 .*Teamkilling, Читы`));
  expect(bans).not.toContain(steamId(3));
  expect(await get(`${url}${LISTS}/admins.cfg`)).toContain(`Admin=${steamId(2)}:`);
  await expect.poll(() => seven.activeBans()).toEqual([`Steam_${steamId(1)}`]);
}, 120_000);
