import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { sql } from 'kysely';
import { expect, it } from 'vitest';
import { steamId } from '../support/games/ids.ts';
import { freePort } from '../support/process.ts';
import { addDiscord, createSite, expectRefusal, get, startCommunity, statusOf } from './site.ts';

it('runs without a token, says how to connect, and keeps others off its folder and port', async () => {
  const site = await createSite(null);
  const { bot, url } = await site.start();
  await bot.printed(/Running without Discord.*developers\/applications.*DISCORD_TOKEN/);
  expect(await get(`${url}/healthz`)).toBe('ok\n');
  expect(await get(`${url}/readyz`)).toBe('ready\n');
  expect(await statusOf(`${url}/metrics`)).toBe(404);

  expectRefusal(await site.run(['start']), /is locked by another running Gatehouse: stop that one/);
  const other = await createSite();
  const { discord } = await addDiscord(other);
  expectRefusal(await other.run(['start'], { HTTP_PORT: new URL(url).port }), /already in use: .*HTTP_PORT/);
  expect(discord.logins).toBe(0);

  await bot.kill();
  expect(await (await site.start()).bot.terminate()).toBe(0);
});

it('names a bad token and a missing intent', async () => {
  const site = await createSite();
  const { discord } = await addDiscord(site);
  expectRefusal(
    await site.run(['start'], { DISCORD_TOKEN: 'not.the.token' }),
    /refused the bot token: get a new/,
  );
  expect(discord.logins).toBe(0);
  discord.membersIntent = false;
  expectRefusal(await site.run(['start']), /Server Members intent is off: turn it on/);
});

it('names bad settings, from .env too, and a database that is out of reach, without their values', async () => {
  const site = await createSite(null);
  const DATABASE_URL = `postgres://gatehouse:hunter2hunter2@127.0.0.1:${await freePort()}/gatehouse`;
  const unreachable = await site.run(['start'], { DATABASE_URL });
  expectRefusal(unreachable, /database cannot be reached \(.*ECONNREFUSED.*DATABASE_URL/);

  await writeFile(join(site.cwd, '.env'), '\ufeffSECRET_KEY=hunter2hunter2\r\n');
  const bad = await site.run(['start'], { HTTP_PORT: 'eighty' });
  expectRefusal(bad, /HTTP_PORT must be a port number.*SECRET_KEY must be 64 hex digits/);
  expect(unreachable.output + bad.output).not.toContain('hunter2');
});

it('refuses a schema that a newer build made', async () => {
  const site = await createSite();
  expect((await site.run(['migrate'])).output).toMatch(/^Ran 0001-orgs, /);
  await site.open(({ db }) => sql`insert into kysely_migration values ('9999-later', '2099')`.execute(db));
  expectRefusal(await site.run(['start']), /newer Gatehouse \(it has migration 9999-later\): upgrade/);
});

it('serves lists and syncs while Discord is out of reach, connects later, and outlives a lost intent or token', async () => {
  const site = await createSite();
  const { discord, owner, seven, bot: first, lists } = await startCommunity(site);
  await seven.down();
  await owner.run('ban', { player: steamId(1), reason: 'Cheating' });
  await first.terminate();

  discord.down();
  await seven.up();
  const { bot, url } = await site.start();
  await expect.poll(() => seven.activeBans()).toEqual([`Steam_${steamId(1)}`]);
  expect(await get(`${url}${lists}/bans.cfg`)).toContain(steamId(1));
  await expect.poll(() => get(`${url}/readyz`)).toBe('Discord cannot be reached.\n');

  discord.up();
  await bot.printed(/Connected to Discord.*oauth2\/authorize/);
  expect(await statusOf(`${url}/readyz`)).toBe(200);

  discord.closeGateway(4014);
  await expect.poll(() => get(`${url}/readyz`)).toMatch(/Server Members intent is off/);
  expect([await statusOf(`${url}/readyz`), await statusOf(`${url}/healthz`)]).toEqual([503, 200]);
  expect(await bot.terminate()).toBe(0);

  discord.membersIntent = false;
  for (const [env, advice] of [
    [{}, /Server Members intent is off/],
    [{ DISCORD_TOKEN: 'not.the.token' }, /refused the bot token/],
  ] as const) {
    const again = await site.start(env);
    await again.bot.printed(advice);
    expect(await get(`${again.url}${lists}/bans.cfg`)).toContain(steamId(1));
    expect(await again.bot.terminate()).toBe(0);
  }
}, 120_000);
