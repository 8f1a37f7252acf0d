import { existsSync } from 'node:fs';
import { readdir, readFile, rm, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { expect, it } from 'vitest';
import { steamId } from '../support/games/ids.ts';
import { createSite, expectRefusal, get, startCommunity } from './site.ts';

it('moves a community from a running embedded bot to another database, minding the key', async () => {
  const old = await createSite(null);
  const { discord, owner, seven, bot, lists } = await startCommunity(old);
  await owner.run('ban', { player: steamId(1), reason: 'Читы' });
  const file = join(old.cwd, 'move.gz');
  const key = (await readFile(join(old.dataDir, 'secret.key'), 'utf8')).trim();

  const made = await old.run(['backup', file]);
  expect(made).toEqual({
    code: 0,
    output: expect.stringMatching(/^Backed up .*\nThe key .* is not in it.*secret\.key/),
  });
  expect((await stat(file)).mode & 0o777).toBe(0o600);
  expect((await stat(join(old.dataDir, 'lock'))).mode & 0o777).toBe(0o600);
  expect(await readdir(join(old.dataDir, 'backups'))).not.toContainEqual(expect.stringMatching(/unfinished/));
  for (const secret of [key, seven.password])
    expect(String(gunzipSync(await readFile(file)))).not.toContain(secret);
  expectRefusal(await old.run(['backup', file]), /exists already/);
  expectRefusal(await old.run(['backup', 'no/such/folder.gz']), /cannot be written \(ENOENT/);
  await bot.terminate();

  const site = await createSite();
  Object.assign(site.env, { DISCORD_TOKEN: discord.token, DISCORD_API_URL: discord.apiUrl });
  const SECRET_KEY = 'ab'.repeat(32);
  const early = await site.start({ SECRET_KEY });
  expectRefusal(await site.run(['restore', file]), /running/);
  await early.bot.terminate();
  const restored = await site.run(['restore', file]);
  expect(restored).toEqual({ code: 0, output: expect.stringMatching(/^Restored .*\nSECRET_KEY is missing/) });
  expectRefusal(await site.run(['restore', file]), /not empty/);

  expectRefusal(await site.run(['start']), /SECRET_KEY is missing.*lost for good/);
  expect(existsSync(join(site.dataDir, 'secret.key'))).toBe(false);
  const wrong = await site.start({ SECRET_KEY });
  await wrong.bot.printed(/SECRET_KEY in use is not the one that encrypted 1 game server password/);
  expect(await get(`${wrong.url}${lists}/bans.cfg`)).toContain(steamId(1));
  await wrong.bot.terminate();

  await site.start({ SECRET_KEY: key });
  await discord.connected();
  await owner.run('ban', { player: steamId(2), reason: 'Griefing' });
  await expect.poll(() => seven.activeBans()).toEqual([`Steam_${steamId(1)}`, `Steam_${steamId(2)}`]);
}, 180_000);

it('makes neither a backup nor a database when it is run in the wrong folder', async () => {
  const site = await createSite(null);
  await rm(site.dataDir, { recursive: true });
  expectRefusal(await site.run(['backup', 'file.gz']), /nothing to back up/);
  expectRefusal(await site.run(['restore', 'file.gz']), /file\.gz cannot be read \(ENOENT/);
  expect(existsSync(site.dataDir)).toBe(false);
  expect(await readdir(site.cwd)).toEqual([]);
});
