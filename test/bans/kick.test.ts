import { expect, it } from 'vitest';
import { apiClient } from '../support/api.ts';
import { eosId, MINUTE, SECOND, startWorld, steamId } from '../support/harness.ts';
import type { World } from '../support/world.ts';
import { addLinked, addStaff, auditActions, logged, look } from './helpers.ts';

const kick = (world: World, player: string) => world.moderator.run('kick', { player, reason: 'Mic spam' });

const orderStates = async (world: World) =>
  (await world.db.selectFrom('sanctionOrders').select('state').execute()).map(({ state }) => state);

it('kicks a player from whichever server they are on, and keeps it in their history', async () => {
  const world = await startWorld();
  const [seven, squad] = [await world.addSevenDays(), await world.addSquad()];
  await world.addSquad('Lists only', { rcon: false });
  squad.join({ name: 'Loud', steam: steamId(1) });
  squad.join({ name: 'Quiet', steam: steamId(2) });
  seven.join({ name: 'Louder', steam: steamId(3) });

  const { plain } = await kick(world, steamId(1));
  expect(plain).toMatch(/Kicked[\s\S]*Narva\*\*: kicked/);
  expect(plain).toContain('Navezgane**: not online there');
  expect(plain).toContain('Lists only**: not kicked. It has no RCON connection');
  expect(squad.kicks).toMatchObject([{ player: { name: 'Loud' }, reason: 'Mic spam' }]);
  expect((await kick(world, steamId(3))).plain).toContain('Navezgane**: kicked');
  expect(squad.join({ name: 'Loud', steam: steamId(1) })).toBe(true);

  await logged(world, /kicked .*Kicked from Narva/);
  expect(await auditActions(world, 'kick')).toEqual(['kick_issued', 'kick_issued']);
  const card = await world.moderator.run('player show', { player: steamId(1) });
  expect(card.plain).toMatch(/Kick: Mic spam\n.*Kicked from Narva/);
  expect((await world.moderator.press(card, 'Full history')).plain).toContain('Kick: Mic spam');
});

it('says so when the player is offline or immune, or the game only claims to have kicked them', async () => {
  const world = await startWorld();
  const squad = await world.addSquad();
  expect((await kick(world, steamId(1))).plain).toContain('is not online, so was not kicked');

  squad.join({ name: 'Admin', steam: steamId(1), eos: eosId(1) });
  squad.immune.add(steamId(1));
  expect((await kick(world, steamId(1))).plain).toMatch(/was not kicked[\s\S]*immune/);

  squad.intercept = (command) =>
    command.startsWith('AdminKick')
      ? `Admin was kicked: Mic spam\nKicked player 0. [Online IDs= EOS: ${eosId(1)} steam: ${steamId(1)}] Admin`
      : undefined;
  expect((await kick(world, steamId(1))).plain).toContain('is not confirmed');
});

it('never sends a kick later, when a server that was down comes back', async () => {
  const world = await startWorld();
  const squad = await world.addSquad();
  await squad.down();
  expect((await kick(world, steamId(1))).plain).toContain(
    'Narva**: not kicked, and it will not be sent later',
  );

  squad.join({ name: 'Loud', steam: steamId(1) });
  await squad.up();
  await look(world, 'Narva');
  await world.restart();
  await look(world, 'Narva');
  expect(squad.kicks).toEqual([]);
});

it('gives up on a server that hangs, and sends nothing once it answers again', async () => {
  const world = await startWorld();
  const squad = await world.addSquad();
  const api = await apiClient(world);
  squad.join({ name: 'Loud', steam: steamId(1) });
  squad.fault = 'hang';
  const kicking = api.post('/kicks', { player: steamId(1), reason: 'Mic spam' });
  await expect.poll(() => orderStates(world)).toEqual(['waiting']);
  await expect.poll(() => world.advance(9 * SECOND).then(() => orderStates(world))).toEqual(['unreachable']);
  expect((await kicking).body).toMatchObject({ done: false, servers: [{ state: 'unreachable' }] });

  squad.fault = undefined;
  await squad.down();
  await squad.up();
  await expect.poll(() => world.advance(MINUTE).then(() => squad.logins)).toBe(2);
  await look(world, 'Narva');
  expect(squad.kicks).toEqual([]);
});

it('drops a kick that a stopped bot left behind, however soon it starts again', async () => {
  const world = await startWorld();
  const squad = await world.addSquad();
  await kick(world, steamId(1));
  const { db } = world;
  await world.restart(async () => {
    squad.join({ name: 'Loud', steam: steamId(1) });
    const deadline = new Date(world.clock.now().getTime() + MINUTE);
    const idKeys = [`steam_id:${steamId(1)}`];
    await db.updateTable('sanctionOrders').set({ state: 'waiting', idKeys, deadline }).execute();
  });
  await look(world, 'Narva');
  expect([squad.kicks, await orderStates(world)]).toEqual([[], ['unreachable']]);
});

it("asks before it kicks through a fresh claim, which a key's kick leaves out", async () => {
  const world = await startWorld();
  const squad = await world.addSquad();
  const [claimer, regular] = [world.guild.addMember('claimer'), await addLinked(world, 'regular', 2)];
  await claimer.run('link', { id: steamId(1) });
  for (const n of [1, 2]) squad.join({ name: `Player ${n}`, steam: steamId(n) });

  const { body } = await (await apiClient(world)).post('/kicks', { player: claimer.id, reason: 'Spam' });
  expect(body.done).toBe(false);
  expect(body.leftOut).toContainEqual({ type: 'steam_id', value: steamId(1) });
  const without = await world.moderator.press(await kick(world, `<@${claimer.id}>`), 'Kick without it');
  expect(without.plain).toMatch(/was not kicked[\s\S]*Left out/);
  expect(squad.kicks).toEqual([]);

  await world.moderator.press(await kick(world, `<@${claimer.id}>`), 'Confirm');
  await kick(world, `<@${regular.id}>`);
  expect(squad.online).toEqual([]);
});

it('passes the guards of a ban: level, not on oneself, and the brake', async () => {
  const world = await startWorld();
  const [peer, viewer] = [await addStaff(world, 'moderator', 'peer'), await addStaff(world, 'viewer')];
  await world.owner.run('player link', { user: peer, id: steamId(1) });
  await world.moderator.run('link', { id: steamId(2) });
  for (const command of ['kick', 'warn']) {
    const run = async (player: string, by = world.moderator) =>
      (await by.run(command, { player, reason: 'Spite' })).plain;
    expect(await run(steamId(1))).toContain('at your level or above');
    expect(await run(steamId(2))).toContain(`cannot ${command} yourself`);
    expect(await run(steamId(3), viewer)).toContain('need the moderator level');
    expect(await run('203.0.113.7')).toContain("An address can be anyone's");
  }
  for (let count = 0; count < 10; count++) {
    await kick(world, steamId(3));
    await world.moderator.run('warn', { player: steamId(3), reason: 'Spite' });
  }
  expect((await kick(world, steamId(3))).plain).toContain('the managers were told');
  expect(await auditActions(world, 'kick')).toHaveLength(10);
});

it('offers the players whom a bare name may mean', async () => {
  const world = await startWorld();
  const squad = await world.addSquad();
  squad.join({ name: 'Loud Larry', steam: steamId(1) });
  await look(world, 'Narva');
  const question = await kick(world, 'larry');
  expect(squad.kicks).toEqual([]);
  expect((await world.moderator.press(question, /Loud Larry/)).plain).toContain('Kicked **Loud Larry**');
});
