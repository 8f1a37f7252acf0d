import { expect, it } from 'vitest';
import { DAY, eosId, startWorld, steamId } from '../support/harness.ts';
import { ban, logged, settle, steam, unban } from './helpers.ts';

it('bans without reading a long list, and loses no ban under ours when it reads one in part', async () => {
  const world = await startWorld();
  const seven = await world.addSevenDays();
  const until = new Date(world.clock.now().getTime() + 3 * DAY);
  for (let n = 100; n <= 5_100; n++) seven.bans.set(steam(n), { until, reason: 'Old' });
  seven.console(`ban add ${steam(1)} 3 days "Duping"`);
  await expect.poll(() => logged(world, /5,002 bans made in the game/)).toHaveLength(1);
  await settle(world);

  seven.commands.length = 0;
  for (const n of [1, 2, 3]) await ban(world, n);
  await settle(world);
  expect(seven.bans.get(steam(1))?.reason).toMatch(/^Cheating/);
  expect(seven.commands).not.toContain('ban list');

  await unban(world, 2);
  await settle(world);
  expect([1, 2, 3].map((n) => seven.bans.has(steam(n)))).toEqual([true, false, true]);
  expect((await world.moderator.run('bans', { player: steamId(1) })).plain).toMatch(/server-only: Duping/);
});

it('bans the right player when a namesake has joined unseen since the last poll', async () => {
  const world = await startWorld();
  const seven = await world.addSevenDays();
  const until = new Date(world.clock.now().getTime() + 3 * DAY);
  for (let n = 100; n <= 5_100; n++) seven.bans.set(steam(n), { until, reason: 'Old' });
  await world.owner.run('server test', { server: 'Navezgane' });
  seven.online.push({ name: steam(1), steam: steamId(2), eos: eosId(2) });
  await ban(world, 1);
  await settle(world);
  expect([steam(1), steam(2), `EOS_${eosId(2)}`].map((id) => seven.bans.has(id))).toEqual([
    true,
    false,
    false,
  ]);
});

async function longList(options = {}) {
  const world = await startWorld();
  const seven = await world.addSevenDays('Navezgane', options);
  const until = new Date(world.clock.now().getTime() + 3 * DAY);
  for (let n = 100; n <= 5_100; n++) seven.bans.set(steam(n), { until, reason: 'Old' });
  await world.owner.run('server test', { server: 'Navezgane' });
  await settle(world);
  return { world, seven };
}

it('puts back an admin entry that was made just before a ban on a long list', async () => {
  const { world, seven } = await longList();
  seven.console(`admin add ${steam(1)} 5`);
  await ban(world, 1);
  await expect.poll(() => logged(world, /Our ban deleted the admin entry.*level 5/)).toHaveLength(1);
  await unban(world, 1);
  await expect.poll(() => logged(world, /put back the admin entry.*level 5/)).toHaveLength(1);
});

it('reads a long list once for an unban, and still notices a removal that did not work', async () => {
  const { world, seven } = await longList();
  for (const n of [1, 2]) await ban(world, n);
  await settle(world);
  seven.commands.length = 0;
  const lifted = await unban(world, 1);
  await expect.poll(() => lifted.plain).toContain('unban synced');
  expect(seven.commands.filter((command) => command.startsWith('ban '))).toEqual([
    `ban remove ${steam(1)}`,
    'ban list',
  ]);

  seven.intercept = (command) =>
    command.startsWith('ban remove') ? [`${steam(2)} removed from ban list.`] : undefined;
  const refused = await unban(world, 2);
  await expect.poll(() => refused.plain).toContain('unban failed');
});

it('loses no fresh in-game ban on a long list whose server logs no commands', async () => {
  const { world, seven } = await longList({ echo: false });
  seven.console(`ban add ${steam(1)} 90 days "Duping"`);
  for (const n of [1, 2]) await ban(world, n);
  await settle(world);
  seven.console(`ban add ${steam(2)} 90 days "Duping"`);
  for (const n of [2, 1]) await unban(world, n);
  await settle(world);
  expect([1, 2].map((n) => seven.bans.get(steam(n))?.reason)).toEqual(['Duping', 'Duping']);
});
