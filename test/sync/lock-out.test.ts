import { expect, it } from 'vitest';
import { survey } from '../../bin/doctor/survey.ts';
import { RustSim } from '../support/games/rust.ts';
import { DAY, HOUR, MINUTE, startWorld } from '../support/harness.ts';
import { ban } from './helpers.ts';

/** A Rust server, which shuts an address out at its fifth wrong password, added with a wrong one. */
async function mistyped() {
  const world = await startWorld();
  const sim = await RustSim.start({ now: world.clock.now, frameMs: 1 });
  world.sims.push(sim);
  const { owner } = world;
  const form = await owner.run('server add', {
    name: 'Main',
    game: 'rust',
    host: '127.0.0.1',
    port: sim.port,
  });
  const added = await owner.submit(form, { password: 'mistyped' });
  const type = async (password: string) =>
    owner.submit(await owner.run('server edit', { server: 'Main', password: true }), { password });
  return { world, sim, added, type };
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
  expect(sim.wrongPasswords).toBe(3);

  expect((await type(sim.password)).plain).toContain('Main** is connected');
  await expect.poll(() => sim.bannedIds()).toHaveLength(4);
});

it('does not take the same password, typed again and again, for a new one', async () => {
  const { sim, type } = await mistyped();
  for (let count = 0; count < 5; count++) await type('mistyped');
  expect(sim.wrongPasswords).toBe(2);
});

it('comes back by itself when the server takes the password after all', async () => {
  const { world, sim } = await mistyped();
  sim.password = 'mistyped';
  await world.advance(7 * MINUTE);
  await expect
    .poll(async () => (await world.owner.run('server list')).plain)
    .toContain('Main** is connected');
});
