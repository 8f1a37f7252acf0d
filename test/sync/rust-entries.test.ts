import { expect, it } from 'vitest';
import type { RustSim } from '../support/games/rust.ts';
import { DAY, MINUTE, steamId } from '../support/harness.ts';
import type { World } from '../support/world.ts';
import { ban, logged, settle, unban } from './helpers.ts';
import { withRust } from './rust-helpers.ts';

/** Only the line of a returning player's join names their lender. */
function borrow(sim: RustSim, borrower: number, lender: number, { returning = true } = {}) {
  const player = { ...sim.person(borrower), owner: steamId(lender) };
  if (returning && sim.join(player)) sim.leave(player.name);
  sim.join(player);
  // A kick on sight can come just before the ban, and the game bans the lender only of someone who is online.
  sim.intercept = (command) => (command.startsWith('kick ') ? [] : undefined);
}

async function giveSkips(world: World, players: number[]) {
  await world.owner.run('server whitelist', { server: 'Wipeday', mode: 'reserved' });
  await world.owner.run('group create', { name: 'Donors' });
  for (const n of players) await world.owner.run('group add', { group: 'Donors', player: steamId(n) });
}

it('puts back the owner, moderator and queue skip that its bans erased, and says so', async () => {
  const { world, sim, groupOf } = await withRust();
  const groups = ['Owner', 'Moderator', 'SkipQueue'] as const;
  for (const [n, group] of groups.entries()) sim.users.set(steamId(n), group);
  for (const n of [0, 1, 2]) await ban(world, n, { duration: '1d' });
  await settle(world);
  expect(logged(world, /Our ban deleted the (owner|moderator|queue skip) entry/)).toHaveLength(3);
  await unban(world, 0);
  await expect.poll(() => groupOf(0)).toBe('Owner');
  await world.advance(2 * DAY);
  await expect.poll(() => logged(world, /put back the/)).toHaveLength(3);
  await sim.crash();
  expect([0, 1, 2].map(groupOf)).toEqual(groups);
});

it("puts an owner back though the ban's answer never came", async () => {
  const { world, sim, groupOf } = await withRust();
  sim.console(`ownerid ${steamId(1)}`);
  sim.intercept = (command) => {
    if (command.startsWith('banid')) queueMicrotask(() => sim.down());
    return undefined;
  };
  const banned = await ban(world, 1);
  await expect.poll(() => banned.plain).toContain('failed');
  expect(groupOf(1)).toBe('Banned');
  sim.intercept = undefined;
  await world.restart();
  await unban(world, 1);
  await sim.up();
  await expect.poll(() => groupOf(1)).toBe('Owner');
});

it("leaves an admin's later decision: a lower rank, or a ban of their own", async () => {
  const { world, sim, groupOf, test } = await withRust();
  for (const n of [1, 2]) sim.console(`ownerid ${steamId(n)}`);
  for (const n of [1, 2]) await ban(world, n);
  await settle(world);
  sim.console(`moderatorid ${steamId(1)}`);
  sim.banInGame(sim.person(2), 'Abused their rights');
  for (const n of [1, 2]) await unban(world, n);
  await test();
  await settle(world);
  expect([1, 2].map(groupOf)).toEqual(['Moderator', 'Banned']);
  expect(logged(world, /put back the/)).toEqual([]);
});

it("lifts a lender's row with the borrower's ban, and gives the lender's own entry back", async () => {
  const { world, sim, groupOf, test } = await withRust();
  sim.console(`moderatorid ${steamId(2)}`);
  borrow(sim, 1, 2);
  await ban(world, 1);
  await test();
  await settle(world);
  expect([1, 2].map(groupOf)).toEqual(['Banned', 'Banned']);
  expect(logged(world, /banned in the game|drifted|lent them/)).toEqual([]);
  await unban(world, 1);
  await expect.poll(() => [1, 2].map(groupOf)).toEqual([undefined, 'Moderator']);
});

it("keeps a lender's longer ban, ours or the game's, and warns of a lender it could not ask about", async () => {
  const { world, sim, test } = await withRust();
  borrow(sim, 1, 2);
  borrow(sim, 3, 4, { returning: false });
  sim.banInGame(sim.person(2), 'Their own');
  await ban(world, 4);
  await settle(world);
  for (const n of [1, 3]) await ban(world, n, { duration: '1d' });
  await settle(world);
  expect([2, 4].map((n) => sim.banOn(sim.person(n))?.until)).toEqual([null, null]);
  await expect.poll(() => logged(world, new RegExp(`also banned ${steamId(4)}`))).toHaveLength(1);
  expect((await test()).plain).not.toContain('also banned');
  for (const n of [1, 3]) await unban(world, n);
  await settle(world);
  expect(sim.bannedIds().sort()).toEqual([steamId(2), steamId(4)]);
  expect(sim.banOn(sim.person(2))?.reason).toBe('Their own');
});

it('gives, mends and takes queue skips, and leaves those that it did not give', async () => {
  const { world, sim, groupOf } = await withRust();
  sim.console(`ownerid ${steamId(1)}`);
  sim.setSlotInGame(sim.person(2), true);
  await giveSkips(world, [1, 2, 3]);
  await expect.poll(() => sim.users.files['users.cfg']).toContain(steamId(3));
  await settle(world);
  sim.setSlotInGame(sim.person(3), false);
  await world.advance(6 * MINUTE);
  await expect.poll(() => groupOf(3)).toBe('SkipQueue');

  await world.owner.run('server whitelist', { server: 'Wipeday', mode: 'off' });
  await expect.poll(() => sim.users.files['users.cfg']).not.toContain(steamId(3));
  expect([1, 2, 3].map(groupOf)).toEqual(['Owner', 'SkipQueue', undefined]);
});

it('gives a queue skip of ours again after a ban only if the group still wants it', async () => {
  const { world, sim, groupOf } = await withRust();
  await giveSkips(world, [1, 2]);
  await expect.poll(() => [1, 2].map(groupOf)).toEqual(['SkipQueue', 'SkipQueue']);
  for (const n of [1, 2]) await ban(world, n);
  await settle(world);
  await world.owner.run('group remove', { group: 'Donors', player: steamId(1) });
  for (const n of [1, 2]) await unban(world, n);
  await expect.poll(() => [1, 2].map(groupOf)).toEqual([undefined, 'SkipQueue']);
  expect([sim.gate.overLimits, logged(world, /queue skip entry/)]).toEqual([0, []]);
});
