import { readFile } from 'node:fs/promises';
import { expect, it } from 'vitest';
import { createApp } from '../../bin/app.ts';
import { Metrics } from '../../src/http/metrics/metrics.ts';
import { createLog } from '../../src/platform/log.ts';
import { parseSettings } from '../../src/platform/settings.ts';
import { Lag } from '../../src/sync/lag.ts';
import { MINUTE, startWorld, steamId } from '../support/harness.ts';
import { createSite, get, startCommunity, statusOf } from './site.ts';

const METRICS_TOKEN = 'made-up-metrics-token';
const bearer = (token: string) => ({ headers: { authorization: `Bearer ${token}` } });

it('shows an outage and its end to whoever has the token', async () => {
  const world = await startWorld({ env: { METRICS_TOKEN } });
  const url = `${world.url}/metrics`;
  const read = async (name: string) => {
    const lines = (await get(url, bearer(METRICS_TOKEN))).split('\n');
    return Number(
      lines
        .find((line) => line.startsWith(`${name} `))
        ?.split(' ')
        .at(-1),
    );
  };
  const ofServer = (name: string) => read(`gatehouse_${name}{org="Night Owls",server="Navezgane"}`);
  expect([await statusOf(url), await statusOf(url, bearer('guess'))]).toEqual([401, 401]);

  const seven = await world.addSevenDays();
  await seven.down();
  await world.moderator.run('ban', { player: steamId(1), reason: 'Cheating' });
  await expect.poll(() => ofServer('sync_failed_entries')).toBe(1);
  await expect.poll(() => ofServer('server_connected')).toBe(0);
  await world.advance(10 * MINUTE);
  expect(await ofServer('sync_waiting_entries')).toBe(1);
  expect(await ofServer('sync_lag_seconds')).toBeGreaterThanOrEqual(600);
  expect(await read('gatehouse_command_seconds_count{command="ban"}')).toBe(1);
  expect(await read('gatehouse_discord_connected')).toBe(1);
  expect(await read('nodejs_active_resources_total')).toBeGreaterThan(0);
  expect(await read('nodejs_heap_size_used_bytes')).toBeGreaterThan(0);

  await seven.up();
  await world.advance(MINUTE);
  await expect.poll(() => ofServer('sync_lag_seconds')).toBe(0);
  await expect.poll(() => ofServer('server_connected')).toBe(1);
  await expect.poll(() => read('gatehouse_outbox_waiting')).toBe(0);
});

it('measures lag from the oldest change that still waits, not from when the queue was last empty', () => {
  const lag = new Lag();
  const at = (seconds: number, oldest: number, newest: number) =>
    lag.seconds({ oldest, newest }, new Date(seconds * 1_000));
  expect([at(0, 1, 1), at(10, 1, 2), at(30, 2, 3), at(35, 3, 3)]).toEqual([0, 10, 20, 5]);
});

it('still gives the rest when the database is down', async () => {
  const site = await createSite();
  const closed = await site.open(async (database) => database);
  const text = await new Metrics(createApp(parseSettings({}), closed, 'ab'.repeat(32))).scrape(false);
  expect(text).toMatch(/process_resident_memory_bytes \d+.*gatehouse_database_up 0/s);
  expect(text).not.toContain('gatehouse_outbox_waiting');
});

it('logs JSON with no secret in it, even at trace level', async () => {
  const site = await createSite();
  Object.assign(site.env, { LOG_LEVEL: 'trace', METRICS_TOKEN });
  const { discord, owner, seven, bot, url, lists } = await startCommunity(site);
  await get(`${url}${lists}/bans.cfg`);
  const metrics = await get(`${url}/metrics`, bearer(METRICS_TOKEN));
  await seven.down();
  discord.failNext({ match: /POST \/channels/, status: 500, times: 4 });
  await owner.run('ban', { player: steamId(1), reason: 'Cheating' });
  await bot.printed(/A message will be sent again/);
  await bot.terminate();

  const key = (await readFile(`${site.dataDir}/secret.key`, 'utf8')).trim();
  for (const secret of [discord.token, seven.password, lists.slice(-40), METRICS_TOKEN, key])
    expect(bot.output + metrics).not.toContain(secret);
  expect(bot.logs).toHaveLength(bot.output.trim().split('\n').length);
});

it("blanks a secret that a library has put in an error's message", () => {
  const env = {
    DISCORD_TOKEN: 'made.up.token',
    DATABASE_URL: 'postgres://gatehouse:pass%22word%401@db.example/gatehouse',
    METRICS_TOKEN,
  };
  const lines: string[] = [];
  const log = createLog(parseSettings(env), { write: (line) => void lines.push(line) });
  log.error({
    err: new Error(`${Object.values(env).join(' ')} pass"word@1 /lists/${'a1'.repeat(20)}/bans.cfg`),
  });
  expect(JSON.parse(lines.join('')).err.message).toBe(
    '[secret] [secret] [secret] [secret] /lists/[secret]/bans.cfg',
  );
});
