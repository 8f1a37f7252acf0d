import { expect, it } from 'vitest';
import { apiClient } from '../support/api.ts';
import { DAY, HOUR, startWorld, steamId } from '../support/harness.ts';
import type { World } from '../support/world.ts';
import { addLinked, addStaff, auditActions, delivered, fillIn, logged, look, storedBans } from './helpers.ts';

async function alerts(world: World) {
  await delivered(world);
  return world.log.texts.filter((text) => text.includes('on the watchlist'));
}

it('tells the log channel when a watched player joins, with Kick, Ban and Open', async () => {
  const world = await startWorld();
  const { moderator } = world;
  const squad = await world.addSquad();
  await moderator.run('watch add', { player: steamId(1), note: 'Maybe aimbot' });
  expect((await moderator.run('watch list')).plain).toContain('Maybe aimbot');
  squad.join({ name: 'Sharp', steam: steamId(1) });
  await look(world, 'Narva');
  const alert = await logged(world, /Sharp.* is on the watchlist, and has joined .*Narva[\s\S]*Maybe aimbot/);
  expect([squad.kicks, squad.told]).toEqual([[], []]);

  expect((await moderator.press(alert, 'Open')).plain).toContain('Maybe aimbot');
  expect((await world.guild.addMember('passer-by').press(alert, 'Kick')).plain).toContain('moderator level');
  expect((await fillIn(moderator, alert, 'Kick', { reason: 'Check' })).plain).toContain('Narva**: kicked');
  await fillIn(moderator, alert, 'Ban', { reason: 'Aimbot' });
  expect(await storedBans(world)).toMatchObject([{ identifierValue: steamId(1) }]);
});

it('alerts once an hour for each player, across their accounts, servers and a restart', async () => {
  const world = await startWorld();
  const [seven, squad] = [await world.addSevenDays(), await world.addSquad()];
  const member = world.guild.addMember('robin');
  for (const n of [1, 2]) await world.owner.run('player link', { user: member, id: steamId(n) });
  await world.moderator.run('watch add', { player: `<@${member.id}>` });
  seven.join({ name: 'Robin', steam: steamId(1) });
  squad.join({ name: 'Robin', steam: steamId(2) });
  await look(world, 'Navezgane', 'Narva');
  await world.restart();
  await look(world, 'Navezgane', 'Narva');
  expect(await alerts(world)).toHaveLength(1);

  await world.advance(HOUR);
  squad.join({ name: 'Robin again', steam: steamId(1) });
  await look(world, 'Narva');
  expect(await alerts(world)).toHaveLength(2);
});

it('stops when the watch runs out or is removed, and keeps what an update leaves out', async () => {
  const world = await startWorld();
  const squad = await world.addSquad();
  const api = await apiClient(world);
  await api.post('/watches', { player: steamId(1), note: 'Kept' });
  expect((await api.post('/watches', { player: steamId(1), duration: '1d' })).body.note).toBe('Kept');
  for (const n of [2, 3]) await api.post('/watches', { player: steamId(n) });
  expect(await api.all('/watches?limit=2')).toHaveLength(3);
  expect((await api.delete(`/players/${steamId(2)}/watch`)).status).toBe(200);
  expect((await world.moderator.run('watch remove', { player: steamId(3) })).plain).toContain('Removed');
  await world.advance(DAY);

  for (const n of [1, 2, 3]) squad.join({ name: `Player ${n}`, steam: steamId(n) });
  await look(world, 'Narva');
  expect([await alerts(world), await api.all('/watches')]).toEqual([[], []]);
  expect(await auditActions(world, 'watch_removed')).toHaveLength(2);
});

it('says when the account that joined was only claimed by the watched member', async () => {
  const world = await startWorld();
  const squad = await world.addSquad();
  const member = await addLinked(world, 'claimer', 1);
  await world.moderator.run('watch add', { player: `<@${member.id}>` });
  squad.join({ name: 'Stranger', steam: steamId(1) });
  await look(world, 'Narva');
  expect(await alerts(world)).toEqual([expect.stringContaining('only claimed this account')]);
});

it("keeps the watch on an account when its claimer's is removed", async () => {
  const world = await startWorld();
  const member = await addLinked(world, 'claimer', 1);
  for (const player of [steamId(1), `<@${member.id}>`]) await world.moderator.run('watch add', { player });
  await world.moderator.run('watch remove', { player: `<@${member.id}>` });
  const left = await world.db.selectFrom('watches').select('identifierValue').execute();
  expect(left).toEqual([{ identifierValue: steamId(1) }]);
});

it('shows a watched manager nothing of it, by any command or key', async () => {
  const world = await startWorld();
  const squad = await world.addSquad();
  const manager = await addStaff(world, 'manager');
  await world.owner.run('player link', { user: manager, id: steamId(1) });
  const api = await apiClient(world, 'manager', manager);
  squad.join({ name: 'Boss', steam: steamId(1) });
  await look(world, 'Narva');
  const player = steamId(1);
  const everything = async () => [
    ...(await Promise.all(['me', 'watch list'].map((name) => manager.run(name)))).map(({ plain }) => plain),
    (await manager.run('watch remove', { player })).plain,
    (await manager.run('watch add', { player })).plain,
    (await manager.run('player show', { player })).plain,
    (await manager.run('audit', { action: 'watch' })).plain,
    await manager.autocomplete('audit', { action: 'watch' }, 'action'),
    await api.all('/watches'),
    await api.all('/audit?action=watch'),
    (await api.get('/export?what=audit&format=csv')).text.match(/watch_\w+/g),
  ];
  const before = await everything();

  for (const named of [player, `<@${manager.id}>`]) {
    const reply = await world.owner.run('watch add', { player: named, note: 'Abuses rights' });
    expect(reply.plain).toContain('they may read the log channel');
  }
  await world.restart();
  await look(world, 'Narva');
  expect(await alerts(world)).toHaveLength(1);
  expect(await everything()).toEqual(before);
  expect(manager.dms).toEqual([]);
});
