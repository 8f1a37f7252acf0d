import { expect, it } from 'vitest';
import { startWorld, steamId } from '../support/harness.ts';
import { ban, banMany, settle, steam, unban } from './helpers.ts';

it('does not call an unban synced while the row of an earlier ban, also ended, keeps the player out', async () => {
  const world = await startWorld();
  const seven = await world.addSevenDays();
  await ban(world, 1);
  await settle(world);
  const row = seven.bans.get(steam(1));
  await unban(world, 1);
  await ban(world, 1);
  await settle(world);
  // The game's file is put back from a copy, with no word in its log.
  seven.bans.set(steam(1), row);
  const reply = await unban(world, 1);
  await expect.poll(() => reply.plain).toContain('unban synced');
  expect(seven.activeBans()).toEqual([]);
});

it('cuts a backlog batch short for a new ban, and loses none of the rest', async () => {
  const world = await startWorld();
  const seven = await world.addSevenDays('Navezgane', { frameMs: 50 });
  await banMany(world, 1, 48);
  await expect.poll(() => seven.bans.size).toBeGreaterThan(0);
  await ban(world, 99);
  await expect.poll(() => seven.bans.size).toBe(49);
  expect([...seven.bans.keys()].at(-1)).not.toBe(`Steam_${steamId(99)}`);
  expect(seven.commands.filter((command) => command.startsWith('ban add'))).toHaveLength(49);
});

it('cuts a batch of whitelist changes short for a new ban, and loses none of the rest', async () => {
  const world = await startWorld();
  const seven = await world.addSevenDays('Navezgane', { frameMs: 50 });
  await world.owner.run('group create', { name: 'VIP' });
  const players = Array.from({ length: 48 }, (_, index) => steamId(index + 1));
  for (const player of players) await world.owner.run('group add', { group: 'VIP', player });
  const switching = world.owner.run('server whitelist', { server: 'Navezgane', mode: 'reserved' });
  await expect.poll(() => seven.admins.size).toBeGreaterThan(0);
  await Promise.all([ban(world, 99), switching]);
  await expect.poll(() => [seven.admins.size, seven.bans.size]).toEqual([48, 1]);
  expect(seven.commands.findLast((command) => /^(ban|admin) add/.test(command))).toMatch(/^admin/);
});
