import { expect, it } from 'vitest';
import { eosId, MINUTE, SECOND, startWorld, steamId } from '../support/harness.ts';
import { ban, logged, settle, unban } from './helpers.ts';

it('kicks a banned player in row 100 of the player list, and again when they rejoin', async () => {
  const world = await startWorld();
  const squad = await world.addSquad();
  for (let n = 1; n <= 100; n++) squad.join({ name: `Soldier | ${n}`, steam: steamId(n), eos: eosId(n) });

  const reply = await ban(world, 100, { duration: '2h' });
  await expect.poll(() => reply.plain).toContain('Narva**: synced');
  expect(squad.online).toHaveLength(99);
  expect(squad.kicks[0].reason).toMatch(/^Cheating \| Banned until .* UTC \| Appeal in Discord/);

  // The server has not fetched its list, so it lets them in. This time it shows no Steam id.
  expect(squad.join({ name: 'New name', eos: eosId(100) })).toBe(true);
  await world.advance(5 * SECOND);
  await expect.poll(() => squad.kicks).toHaveLength(2);
  expect(squad.online).toHaveLength(99);
  expect(squad.commands.filter((command) => command.startsWith('AdminBan'))).toEqual([]);
  expect(squad.logins).toBe(1);
});

it('stops kicking at once on an unban, which is synced if the server never fetched the ban', async () => {
  const world = await startWorld();
  const squad = await world.addSquad();
  await squad.changeMap();
  await expect.poll(async () => (await world.owner.run('status')).plain).not.toContain('never');
  await world.advance(MINUTE);
  await ban(world, 1);
  await settle(world);
  const reply = await unban(world, 1);
  await expect.poll(() => reply.plain).toContain('unban synced');

  squad.join({ name: 'Forgiven', steam: steamId(1) });
  await world.advance(5 * SECOND);
  await expect.poll(async () => (await world.owner.run('status')).plain).toContain('1 player online');
  expect(squad.kicks).toEqual([]);
});

it('does not say synced while an immune player is still on the server', async () => {
  const world = await startWorld();
  const squad = await world.addSquad();
  squad.join({ name: 'Rogue admin', steam: steamId(1), eos: eosId(1) });
  squad.immune.add(steamId(1));

  const reply = await ban(world, 1);
  await expect
    .poll(() => reply.plain)
    .toMatch(/failed, will retry.*Rogue admin is still on the server.*immun/);
  await expect.poll(() => logged(world, /Narva.*is refusing changes/)).toHaveLength(1);

  squad.leave('Rogue admin');
  await world.advance(MINUTE);
  await expect.poll(() => reply.plain).toContain('Narva**: synced');

  squad.join({ name: 'Rogue admin', steam: steamId(1), eos: eosId(1) });
  await world.advance(5 * SECOND);
  await expect.poll(async () => (await world.moderator.run('bans')).plain).toContain('Narva**: failed');
});

it('without RCON, is synced only once the server has fetched a list that holds the ban', async () => {
  const world = await startWorld();
  const squad = await world.addSquad('Narva', { rcon: false });
  const first = await ban(world, 1);
  expect(first.plain).toMatch(/Narva\*\*: pending.*map change/);

  await squad.changeMap();
  const second = await ban(world, 2);
  await expect.poll(() => first.plain).toContain('Narva**: synced');
  expect((await world.moderator.run('bans', { player: steamId(2) })).plain).toContain('pending');

  await squad.changeMap();
  await expect.poll(() => second.plain).toContain('Narva**: synced');
  expect(squad.join({ name: 'Cheater', steam: steamId(2) })).toBe(false);
  expect(squad.logins).toBe(0);
});

it('offers to spread a ban that an admin made in the game', async () => {
  const world = await startWorld();
  const squad = await world.addSquad();
  const seven = await world.addSevenDays();
  squad.join({ name: 'Griefer', steam: steamId(1), eos: eosId(1) });
  squad.adminBan('Sarge', 'Griefer');
  await expect
    .poll(() => logged(world, /Griefer.*banned in the game on \*\*Narva\*\* by \*\*Sarge/))
    .toHaveLength(1);

  const form = await world.moderator.press(logged(world, /Sarge/)[0], 'Ban everywhere');
  await world.moderator.submit(form, { reason: 'Griefing' });
  await expect.poll(() => seven.activeBans()).toEqual([`EOS_${eosId(1)}`, `Steam_${steamId(1)}`]);
});

it('warns an unban of that in-game ban, until the player is seen there again', async () => {
  const world = await startWorld();
  const squad = await world.addSquad();
  squad.join({ name: 'Griefer', steam: steamId(1), eos: eosId(1) });
  squad.adminBan('Sarge', 'Griefer');
  await expect.poll(() => logged(world, /Sarge/)).toHaveLength(1);
  expect((await world.moderator.run('bans', { server: 'Narva' })).plain).toMatch(
    /server-only: Banned by Sarge\s.*did not say/,
  );
  await ban(world, 1);
  expect((await unban(world, 1)).plain).toMatch(/An admin banned them in the game on \*\*Narva/);
  await squad.changeMap();
  expect(squad.bans.size).toBe(0);

  squad.localBans.clear();
  await world.owner.run('server test', { server: 'Narva' });
  squad.join({ name: 'Griefer', steam: steamId(1), eos: eosId(1) });
  await world.owner.run('server test', { server: 'Narva' });
  expect((await unban(world, 1)).plain).toContain('nothing to lift');
});

it('does not take an empty reply for an empty server', async () => {
  const world = await startWorld();
  const squad = await world.addSquad();
  squad.join({ name: 'Griefer', steam: steamId(1), eos: eosId(1) });
  squad.intercept = (command) => (command === 'ListPlayers' ? '' : undefined);
  const reply = await ban(world, 1);
  await expect.poll(() => reply.plain).toMatch(/Narva\*\*: failed.*no player list/);

  squad.intercept = undefined;
  await expect.poll(() => reply.plain).toContain('Narva**: synced');
  expect(squad.online).toEqual([]);
});

it('no longer calls a ban synced by a console that was taken away, and does not count curl as the server', async () => {
  const world = await startWorld();
  const squad = await world.addSquad();
  await ban(world, 1);
  await settle(world);
  await world.owner.run('server edit', { server: 'Narva', host: 'none' });
  await fetch(squad.banListUrl, { headers: { 'user-agent': 'curl/8.5.0' } });
  await world.owner.run('server test', { server: 'Narva' });
  const state = async () => (await world.moderator.run('bans')).plain;
  expect(await state()).toContain('Narva**: pending');

  await squad.changeMap();
  await expect.poll(state).toContain('Narva**: synced');
});

it('is soon back after a restart in which the server hung up on a good password', async () => {
  const world = await startWorld();
  const squad = await world.addSquad();
  const { password } = squad;
  squad.password = 'not ready yet';
  await squad.down();
  await squad.up();
  await expect.poll(() => squad.logins).toBe(2);
  squad.password = password;
  squad.join({ name: 'Griefer', steam: steamId(1) });
  await ban(world, 1);
  await expect.poll(() => squad.online).toEqual([]);
});
