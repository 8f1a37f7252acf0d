import { expect, it } from 'vitest';
import { chatCode, join, me } from '../linking/helpers.ts';
import { RustSim } from '../support/games/rust.ts';
import { DAY, HOUR, MINUTE, SECOND, startWorld, steamId } from '../support/harness.ts';
import { ban, logged, settle, unban } from './helpers.ts';
import { withRust } from './rust-helpers.ts';

it('bans an online player, warns that the server hears why, and keeps ban and unban through crashes', async () => {
  const { world, sim, added } = await withRust();
  expect(added.plain).toMatch(/tells the whole server the reason.*erases an owner/s);
  sim.join(sim.person(1, 'Ann'));
  const reply = await ban(world, 1, { duration: '7d', reason: 'Said "hi" \\' });
  await expect.poll(() => reply.plain).toContain('Wipeday**: synced');
  expect(reply.plain).toContain('tells the whole server the reason');
  expect([sim.online, sim.announced]).toEqual([
    [],
    [expect.stringMatching(/^Kick(?:bann)?ing Ann .*Said "hi"/)],
  ]);

  await sim.crash();
  const left = Number(sim.banOn(sim.person(1))?.until) - world.clock.now().getTime();
  expect(Math.round(left / HOUR)).toBe(7 * 24);
  await sim.up();
  const lifted = await unban(world, 1);
  await expect.poll(() => lifted.plain).toContain('Wipeday**: unban synced');
  await sim.crash();
  expect(sim.bannedIds()).toEqual([]);
});

it('does not say synced until the game has saved', async () => {
  const { world, sim } = await withRust();
  sim.intercept = (command) => (command === 'server.writecfg' ? [] : undefined);
  const reply = await ban(world, 1);
  await expect.poll(() => reply.plain).toContain('did not save');
  sim.intercept = undefined;
  await world.advance(MINUTE);
  await expect.poll(() => sim.users.files['bans.cfg']).toContain(steamId(1));
});

it('shows bans made in the game, puts one back after ours, and mends ours, with no word from the game', async () => {
  const { world, sim } = await withRust();
  sim.console(`banid ${steamId(1)} "Ann" "Said \\"no\\"" 2d`);
  const theirs = sim.banOn(sim.person(1));
  for (const n of [1, 2]) await ban(world, n);
  await settle(world);
  expect(sim.banOn(sim.person(1))?.until).toBeNull();
  sim.unbanInGame(sim.person(2));
  await unban(world, 1);
  await world.advance(6 * MINUTE);
  await expect.poll(() => sim.bannedIds().sort()).toEqual([steamId(1), steamId(2)]);
  await settle(world);
  expect(sim.banOn(sim.person(1))).toEqual(theirs);
  expect(logged(world, /Ann.*was banned in the game/)).toHaveLength(1);
});

it('kicks on sight a banned address, and a player who was banned in the queue', async () => {
  const { world, sim } = await withRust();
  const waiting = sim.person(1);
  sim.maxPlayers = 0;
  sim.join(waiting);
  expect((await world.moderator.run('kick', { player: steamId(1), reason: 'Spam' })).plain).toMatch(
    /not (?:on|online)/,
  );
  sim.maxPlayers = 100;
  await ban(world, 1);
  await world.owner.run('ban', { player: '203.0.113.9', reason: 'Evasion' });
  await settle(world);
  sim.join(sim.person(3));
  sim.admit(waiting);
  sim.finishLoading(waiting);
  sim.join({ ...sim.person(2), ip: '203.0.113.9' });
  await expect.poll(() => sim.online).toEqual([sim.person(3)]);
  expect(sim.bannedIds()).toEqual([steamId(1)]);
});

it('links by a code in chat, and answers by DM, since the game has no private messages', async () => {
  const { world, sim } = await withRust();
  const robin = world.guild.addMember('robin');
  sim.join(sim.person(1, 'Redbreast'));
  sim.chat('Redbreast', await chatCode(robin), 1);
  await expect.poll(() => robin.dms.at(-1)?.plain).toContain('**Redbreast** typed your code');
  expect(await me(robin)).toContain(`${steamId(1)}\` (verified)`);

  const wren = world.guild.addMember('wren');
  sim.chat('Redbreast', await chatCode(wren));
  await expect.poll(() => wren.dms.at(-1)?.plain).toContain('but was not linked');
  expect(sim.announced).toEqual([]);
});

it('never retries a wrong password into a lock-out, and takes the right one at once', async () => {
  const world = await startWorld();
  const sim = await RustSim.start({ now: world.clock.now, frameMs: 2, password: 'the-right-one' });
  world.sims.push(sim);
  const server = { name: 'Wipeday', game: 'rust', host: '127.0.0.1', port: sim.port };
  const added = await world.owner.submit(await world.owner.run('server add', server), { password: 'a-typo' });
  expect(added.plain).toContain('rcon.password');
  for (const [n, wait] of [2 * SECOND, 10 * MINUTE, 2 * HOUR, DAY, DAY].entries()) {
    await world.advance(wait);
    await ban(world, n);
    await world.owner.run('server test', { server: 'Wipeday' });
    if (n === 3) await world.restart();
  }
  expect([sim.gate.wrongPasswords, sim.gate.lockedOut]).toEqual([3, false]);

  const form = await world.owner.run('server edit', { server: 'Wipeday', password: true });
  await world.owner.submit(form, { password: sim.password });
  await expect.poll(() => sim.bannedIds()).toHaveLength(5);
  expect(JSON.stringify(world.logs) + world.discord.everythingSent()).not.toContain('a-typo');
});

it('says that a warning cannot be shown in the game, and that everyone hears the reason for a kick', async () => {
  const { world, sim } = await withRust();
  await join(world, sim, sim.person(1, 'Ann'));
  const warned = await world.moderator.run('warn', { player: steamId(1), reason: 'Language' });
  const kicked = await world.moderator.run('kick', { player: steamId(1), reason: 'Spam' });
  await expect.poll(() => kicked.plain).toContain('tells the whole server the reason');
  expect(warned.plain).toContain('not shown. Rust has no private messages');
  expect(sim.announced).toEqual([expect.stringMatching(/^Kicking Ann .*Spam/)]);
});

it("bans through rcon.ssl, and sends its own ban once a restart has dropped the game's EAC ban", async () => {
  const world = await startWorld();
  const sim = await RustSim.start({ now: world.clock.now, frameMs: 2, console: 'ssl' });
  sim.banInGame(sim.person(1), 'EAC');
  const added = await world.addServer(sim, { name: 'Wipeday', game: 'rust' });
  expect(added.plain).toContain(`Pinned fingerprint: \`${sim.certificate?.fingerprint}`);
  await ban(world, 1);
  await settle(world);
  await sim.crash();
  await sim.up();
  await world.advance(MINUTE);
  await expect.poll(() => sim.users.files['bans.cfg']).toContain('Cheating');
});
