import { expect, it } from 'vitest';
import { MINUTE, SECOND, startWorld, steamId } from '../support/harness.ts';
import { ban, banMany, drained, logged, settle, steam, unban } from './helpers.ts';

it('lifts the ban once a server that was down comes back, across a restart', async () => {
  const world = await startWorld();
  const seven = await world.addSevenDays();
  await ban(world, 1);
  await expect.poll(() => seven.activeBans()).toEqual([steam(1)]);

  await seven.down();
  const reply = await unban(world, 1);
  await expect.poll(() => reply.plain).toMatch(/Navezgane\*\*: unban failed, will retry\. .*refused/);
  expect(reply.plain).not.toContain('synced');
  await expect.poll(() => logged(world, /cannot be reached/)).toHaveLength(1);

  await world.restart(() => seven.up());
  await expect.poll(() => seven.activeBans()).toEqual([]);
  await expect.poll(() => logged(world, /has recovered/)).toHaveLength(1);
  await settle(world);
  expect(logged(world, /cannot be reached/)).toHaveLength(1);
  expect((await world.moderator.run('bans', { player: steamId(1) })).plain).toContain('unban synced');
});

it('sends one alert for a thousand failed bans, and one more on recovery, with no button pressed', async () => {
  const world = await startWorld();
  const seven = await world.addSevenDays('Navezgane', { frameMs: 0.1 });
  await seven.down();
  await banMany(world, 1, 1_000);
  await expect.poll(() => logged(world, /cannot be reached/)).toHaveLength(1);
  expect(logged(world, /cannot be reached/)[0].plain).toMatch(
    /Navezgane.*refused[\s\S]*1,000 changes are waiting/,
  );

  for (const n of [2001, 2002, 2003]) {
    await ban(world, n);
    await world.advance(4 * MINUTE);
  }
  expect((await world.owner.run('status')).plain).toContain('1,003 changes waiting, 1,003 failed');

  await seven.up();
  await world.advance(30 * SECOND);
  await expect.poll(() => seven.activeBans().length).toBe(1_003);
  await settle(world);
  expect(logged(world, /Navezgane/).map(({ plain }) => plain.slice(0, 2).trim())).toEqual(['🚨', '✅']);
});

it('reports a server that is down even when no change waits, but not a dropped connection', async () => {
  const world = await startWorld();
  const squad = await world.addSquad();
  await squad.down();
  await squad.up();
  await expect.poll(() => squad.logins).toBe(2);
  await settle(world);
  expect(logged(world, /Narva/)).toEqual([]);

  await squad.down();
  await expect.poll(() => logged(world, /Narva.*cannot be reached/)).toHaveLength(1);
  expect(logged(world, /Narva/)[0].buttons).toEqual(['Retry']);
});

it('delays no other server for one that hangs, and never calls the hung one synced', async () => {
  const world = await startWorld();
  const hung = await world.addSevenDays('Alpha');
  const well = await world.addSevenDays('Bravo');
  hung.fault = 'hang';

  const reply = await ban(world, 1);
  await expect.poll(() => reply.plain).toMatch(/Alpha\*\*: pending[\s\S]*Bravo\*\*: synced/);
  expect(well.activeBans()).toEqual([steam(1)]);
  await expect.poll(() => reply.plain).toMatch(/Alpha\*\*: failed/);

  hung.fault = undefined;
  await expect.poll(() => reply.plain).toMatch(/Alpha\*\*: synced/);
  expect(hung.activeBans()).toEqual([steam(1)]);
});

it.each(['reset', 'garbage'] as const)('gets over a server that answers with %s', async (fault) => {
  const world = await startWorld();
  const squad = await world.addSquad();
  squad.join({ name: 'Griefer', steam: steamId(1) });
  squad.fault = fault;
  const reply = await ban(world, 1);
  await expect.poll(() => reply.plain).toMatch(/Narva\*\*: failed/);

  squad.fault = undefined;
  await expect.poll(() => reply.plain).toMatch(/Narva\*\*: synced/);
  expect(squad.online).toEqual([]);
});

it('tries a wrong password once however many bans come, and at once when it is corrected', async () => {
  const world = await startWorld();
  const seven = await world.addSevenDays();
  seven.password = 'changed-in-the-game';
  await seven.down();
  await seven.up();
  await expect.poll(() => logged(world, /Navezgane.*password/)).toHaveLength(1);

  for (const n of [1, 2, 3]) {
    const reply = await ban(world, n);
    await expect.poll(() => reply.plain).toMatch(/failed.*password/);
    await world.advance(MINUTE);
  }
  expect(seven.logins).toBe(2);

  await world.owner.submit(await world.owner.run('server edit', { server: 'navezgane' }), {
    password: seven.password,
  });
  await expect.poll(() => seven.activeBans()).toEqual([1, 2, 3].map(steam));
});

it('keeps trying a ban that the game refuses, without holding up the others', async () => {
  const world = await startWorld();
  const seven = await world.addSevenDays();
  seven.intercept = (command) =>
    command.startsWith(`ban add ${steam(1)}`)
      ? ["*** ERROR: Executing command 'ban' failed: Disk full"]
      : undefined;
  const refused = await ban(world, 1);
  await ban(world, 2);
  await expect.poll(() => seven.activeBans()).toEqual([steam(2)]);
  await expect.poll(() => refused.plain).toMatch(/failed, will retry.*Disk full/);
  await expect.poll(() => logged(world, /is refusing changes.*Disk full/)).toHaveLength(1);

  seven.intercept = undefined;
  await world.advance(5 * MINUTE);
  await expect.poll(() => seven.activeBans()).toEqual([steam(1), steam(2)]);
  await expect.poll(() => logged(world, /has recovered/)).toHaveLength(1);
  await drained(world);
  expect(logged(world, /is refusing/)).toHaveLength(1);
});

it('alerts a log channel that is chosen after the server has failed', async () => {
  const world = await startWorld({ setUp: false });
  const seven = await world.addSevenDays();
  await seven.down();
  const reply = await world.owner.run('ban', { player: steamId(1), reason: 'Cheating' });
  await expect.poll(() => reply.plain).toContain('failed');

  await world.owner.run('setup', { 'log-channel': world.log });
  await world.advance(MINUTE);
  await expect.poll(() => logged(world, /cannot be reached/)).toHaveLength(1);
});
