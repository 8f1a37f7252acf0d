import { expect, it } from 'vitest';
import { Logins, TooManyLogins } from '../../src/discord/logins.ts';
import { DAY, MINUTE, SECOND, startWorld, steamId } from '../support/harness.ts';

const FULL = { total: 1000, remaining: 1000, reset_after: DAY, max_concurrency: 1 };

/** Whether a process that has just started may log in. */
const mayLogIn = (logins: Logins, limit = FULL) =>
  logins.spend(1, limit).then(
    () => true,
    (error) => (error instanceof TooManyLogins ? false : Promise.reject(error)),
  );

it('lets a hundred restarts through at once, and a whole day of crashing fewer than 400', async () => {
  const { db } = await startWorld({ env: { DISCORD_TOKEN: '' }, setUp: false });
  const allowed: boolean[] = [];
  for (let at = 0; at < DAY; at += allowed.length < 120 ? SECOND : 2 * MINUTE) {
    const clock = { now: () => new Date(at), after: () => () => {} };
    allowed.push(await mayLogIn(new Logins({ db, clock })));
  }
  expect(allowed.indexOf(false)).toBe(100);
  expect(allowed.filter(Boolean).length).toBeGreaterThan(350);
  expect(allowed.filter(Boolean).length).toBeLessThanOrEqual(388);
});

it("heeds Discord's own count, which a loop with a new database each time cannot forget", async () => {
  const world = await startWorld();
  const seven = await world.addSevenDays();
  await seven.down();
  await world.moderator.run('ban', { player: steamId(1), reason: 'Cheating' });
  await world.restart(async () => {
    world.discord.sessionStartLimit = { remaining: 50, reset_after: 60 * MINUTE };
    await seven.up();
  });

  expect(world.logs.map(({ msg }) => msg).join('\n')).toMatch(
    /Waiting 60 minutes .*only 50 of the day's 1000/,
  );
  await expect.poll(() => seven.activeBans()).toEqual([`Steam_${steamId(1)}`]);
  expect((await fetch(`${world.url}/readyz`)).status).toBe(503);
  expect(world.discord.logins).toBe(1);
  expect(await mayLogIn(new Logins(world.bot.app), { ...FULL, remaining: 499 })).toBe(false);

  world.discord.sessionStartLimit = FULL;
  await world.advance(60 * MINUTE);
  await expect.poll(() => world.discord.logins).toBe(2);
});

it("counts the client's own new logins, and holds one back when the ration is spent", async () => {
  const world = await startWorld();
  await new Logins(world.bot.app).spend(98, FULL);
  await world.discord.duringNewLogin(() => {});
  expect(world.discord.logins).toBe(2);

  const loggedIn = world.discord.duringNewLogin(() => {});
  await expect.poll(() => world.logs.at(-1)?.msg).toMatch(/^Waiting 5 minutes before logging in/);
  expect(world.discord.logins).toBe(2);
  await world.advance(5 * MINUTE);
  await loggedIn;
  expect(world.discord.logins).toBe(3);
  expect((await world.owner.run('help')).text).toContain('ban');
});
