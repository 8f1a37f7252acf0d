import { expect, it } from 'vitest';
import { survey } from '../../bin/doctor/survey.ts';
import { type RustOptions, RustSim } from '../support/games/rust.ts';
import { DAY, HOUR, MINUTE, SECOND, startWorld } from '../support/harness.ts';
import { ban } from './helpers.ts';

/** A Rust server, which shuts an address out at its fifth wrong password, added with a wrong one. */
async function mistyped(options: RustOptions = {}) {
  const world = await startWorld();
  const sim = await RustSim.start({ now: world.clock.now, frameMs: 1, ...options });
  world.sims.push(sim);
  const { owner } = world;
  const add = async (password: string, by = owner) =>
    by.submit(await by.run('server add', { name: 'Main', game: 'rust', host: '127.0.0.1', port: sim.port }), {
      password,
    });
  const type = async (password: string) => {
    await world.advance(2 * SECOND);
    return owner.submit(await owner.run('server edit', { server: 'Main', password: true }), { password });
  };
  const remove = async () => owner.press(await owner.run('server remove', { server: 'Main' }), 'Confirm');
  return { world, sim, added: await add('mistyped'), add, type, remove };
}

it('never adds up to a lock-out, through tests, edits, restarts, the doctor and days of waiting', async () => {
  const { world, sim, added, type } = await mistyped();
  expect(added.plain).toMatch(/after 5 wrong passwords, so Gatehouse tries this one again only at/);
  for (const [n, wait] of [MINUTE, 10 * MINUTE, 2 * HOUR, DAY].entries()) {
    await world.advance(wait);
    await ban(world, n + 1);
    await world.owner.run('server test', { server: 'Main' });
    await world.owner.run('server edit', { server: 'Main', scopes: `EU${n}` });
    await survey(world.bot.app, async () => false);
    await world.restart();
  }
  expect((await world.owner.run('server test', { server: 'Main' })).plain).toContain('has stopped trying');
  expect(sim.gate.wrongPasswords).toBe(3);

  expect((await type(sim.password)).plain).toContain('Main** is connected');
  await expect.poll(() => sim.bannedIds()).toHaveLength(4);
});

it('does not take the same password, typed again and again, for a new one', async () => {
  const { sim, type } = await mistyped();
  for (let count = 0; count < 5; count++) await type('mistyped');
  expect(sim.gate.wrongPasswords).toBe(2);
});

it('comes back by itself when the server takes the password after all', async () => {
  const { world, sim } = await mistyped();
  sim.password = 'mistyped';
  await world.advance(7 * MINUTE);
  await expect
    .poll(async () => (await world.owner.run('server list')).plain)
    .toContain('Main** is connected');
});

it('keeps its count when the server is removed and added again, or pointed away and back', async () => {
  const { world, sim, add, remove } = await mistyped({ locksOutForGood: true });
  const other = await RustSim.start({ now: world.clock.now, frameMs: 1 });
  world.sims.push(other);
  for (const port of [other.port, sim.port, other.port, sim.port]) {
    await world.advance(2 * SECOND);
    const edited = world.owner.run('server edit', { server: 'Main', port });
    expect((await edited).plain).toContain('did not accept the password');
  }
  for (let count = 0; count < 4; count++) {
    await remove();
    await add('mistyped');
  }
  expect(sim.gate.wrongPasswords).toBe(2);

  for (let count = 0; count < 4; count++) {
    await remove();
    await world.advance(10 * MINUTE);
    await add('mistyped');
  }
  expect([sim.gate.wrongPasswords, sim.gate.lockedOut]).toEqual([4, false]);
});

it('spends the last try only on a password typed twice, and counts afresh once the game has restarted', async () => {
  const { world, sim, type } = await mistyped({ locksOutForGood: true });
  for (const password of ['second', 'third', 'fourth', 'mistyped', 'fifth', 'sixth']) await type(password);
  const held = await type(sim.password);
  expect(held.plain).toMatch(/has not been tried.*type it again/);
  expect(held.plain).not.toContain('keeps trying');
  expect([sim.gate.wrongPasswords, sim.logins]).toEqual([4, 0]);
  expect((await type(sim.password)).plain).toContain('Main** is connected');

  await world.advance(2 * DAY);
  await world.restart();
  await expect.poll(() => sim.logins).toBe(2);
  expect((await type('seventh')).plain).toContain('has not been tried');
  await sim.crash();
  await sim.up();
  expect((await type(sim.password)).plain).toContain('Main** is connected');
  expect((await type('seventh')).plain).toContain('tries this one again only at');
});

it('lets only one of several doctors, run at once while the bot is off, make a retry that is due', async () => {
  const { world, sim } = await mistyped();
  const { app } = world.bot;
  await world.restart(async () => {
    await world.moveClock(10 * MINUTE);
    await Promise.all([1, 2, 3, 4, 5].map(() => survey(app, async () => false)));
    expect(sim.gate.wrongPasswords).toBe(2);
  });
});

it('lets no other community spend the tries of a server that is connected', async () => {
  const { world, sim, add, type } = await mistyped();
  await type(sim.password);
  const { owner: rival } = world.discord.addGuild({ name: 'Rivals' });
  expect((await add('guess', rival)).plain).toContain('Another community');
  expect(sim.gate.wrongPasswords).toBe(1);
});
