import { expect, it } from 'vitest';
import { ban, delivered, logged, served } from '../bans/helpers.ts';
import { addHolder, roleGroup, whitelisted } from '../linking/helpers.ts';
import { HOUR, MINUTE, startWorld, steamId } from '../support/harness.ts';
import type { World } from '../support/world.ts';

const readiness = async (world: World) => (await fetch(`${world.url}/readyz`)).text();

it('carries on without the Members intent, revokes nothing, and catches up when it is back', async () => {
  const world = await startWorld({ allowErrors: /Server Members intent is off/ });
  const squad = await world.addSquad('Narva', { rcon: false });
  const role = await roleGroup(world);
  const robin = await addHolder(world, 'robin', role);
  await robin.run('link', { id: steamId(1) });
  await world.restart(() => {
    world.discord.membersIntent = false;
    robin.removeRole(role);
  });
  await logged(world, /does not let the bot follow roles.*review/);
  await world.restart();
  await world.advance(2 * HOUR);

  await ban(world, 2);
  await delivered(world);
  expect(await served(squad.banListUrl)).toContain(steamId(2));
  expect(await whitelisted(squad)).toEqual([steamId(1)]);
  expect(await readiness(world)).toMatch(/intent is off.*10,000 users.*each year/);
  expect((await world.owner.run('setup')).plain).toContain('does not let the bot follow roles');
  const linked = await world.owner.run('group-link', {
    role: world.guild.addRole('VIP'),
    group: 'Supporters',
  });
  expect(linked.plain).toMatch(/is linked to \S+\n⚠️ Discord does not let/);
  expect(world.log.texts.filter((text) => text.includes('follow roles'))).toHaveLength(1);
  expect(world.discord.logins).toBe(5);

  world.discord.membersIntent = true;
  await world.advance(MINUTE);
  await logged(world, /can follow roles again/);
  await expect.poll(() => whitelisted(squad)).toEqual([]);
  expect(await readiness(world)).toBe('ready\n');
});

it('keeps its lists up with a refused token, and connects if Discord takes it after all', async () => {
  const world = await startWorld({ allowErrors: /refused the bot token/ });
  const squad = await world.addSquad('Narva', { rcon: false });
  await ban(world, 1);
  await world.restart(() => world.discord.failNext({ match: /gateway\/bot/, status: 401 }));

  expect((await world.bot.discord)?.kind).toBe('retrying');
  expect(await readiness(world)).toContain('refused the bot token');
  expect(await served(squad.banListUrl)).toContain(steamId(1));
  await world.advance(5 * MINUTE);
  await expect.poll(() => readiness(world)).toBe('ready\n');
});

it('spends no login when its commands cannot be registered, or its owner read, and tries both again', async () => {
  const world = await startWorld();
  const tries = (pattern: RegExp) => world.discord.requests.filter((line) => pattern.test(line)).length;
  await world.restart(() => {
    world.discord.failNext({ match: /PUT .*commands/, status: 429, code: 30034, retryAfterMs: HOUR });
    world.discord.failNext({ match: /applications\/@me/, status: 403 });
  });
  await ban(world, 1);
  await logged(world, /\(#1\)/);

  await world.advance(HOUR + MINUTE);
  await expect.poll(() => [tries(/PUT .*commands/), tries(/applications\/@me/)]).toEqual([3, 3]);
  expect(world.discord.logins).toBe(2);
});

it('waits longer and longer when Discord closes every connection at once', async () => {
  const world = await startWorld();
  const closeForGood = async () => {
    await expect.poll(() => readiness(world)).toBe('ready\n');
    world.discord.closeGateway(4013);
    await expect.poll(() => readiness(world)).toContain('cannot be reached');
  };
  for (let round = 0; round < 5; round++) {
    await closeForGood();
    await world.advance(5 * MINUTE);
  }
  await closeForGood();
  await world.advance(12 * MINUTE);
  expect([await readiness(world), world.discord.logins]).toEqual([expect.stringContaining('cannot be'), 6]);
  await world.advance(6 * MINUTE);
  await expect.poll(() => world.discord.logins).toBe(7);
});

it('neither crashes nor goes on reconnecting after a session that ended with its socket half open', async () => {
  const world = await startWorld();
  const stalled = world.discord.stallNextHandshake();
  world.discord.closeGateway(4000);
  const reset = await stalled;
  await world.restart(reset);

  // The client reconnects after half a second, so two resumes outlast a try by the one that was stopped.
  for (const _ of [1, 2]) await world.discord.duringResume(() => {});
  expect(world.discord.handshakes).toBe(5);
});
