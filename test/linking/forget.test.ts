import { expect, it } from 'vitest';
import { ageClaims } from '../bans/helpers.ts';
import { eosId, MINUTE, startWorld, steamId } from '../support/harness.ts';
import type { World } from '../support/world.ts';
import { addHolder, join, me, roleGroup, seen, show, tablesHolding, whitelisted } from './helpers.ts';

const REDBREAST = { name: 'Redbreast', steam: steamId(1), eos: eosId(1), ip: '192.0.2.77' };
const IDS = [steamId(1), eosId(1)];

async function forget(world: World, player: string) {
  return (await world.owner.press(await world.owner.run('player forget', { player }), 'Confirm')).plain;
}

async function settled(world: World) {
  await expect
    .poll(() => world.db.selectFrom('banEntries').select('id').where('syncStatus', '<>', 'synced').execute())
    .toEqual([]);
}

/** The sweep is run again until the workers have caught up. */
function tracesAfterSweep(world: World, words: string[]) {
  return expect.poll(async () => {
    await world.advance(MINUTE);
    return tablesHolding(world, words);
  });
}

it('leaves no trace of a person in any table, and leaves everyone else alone', async () => {
  const world = await startWorld();
  const { owner, moderator } = world;
  const seven = await world.addSevenDays();
  const role = await roleGroup(world);
  const robin = await addHolder(world, 'robin.hood', role);
  const wren = await addHolder(world, 'wren', role);
  await wren.run('link', { id: steamId(2) });
  await robin.run('link', { id: steamId(1) });
  await ageClaims(world, robin);
  await join(world, seven, REDBREAST);
  seven.leave('Redbreast');
  await seen(world, 'Redbreast', false);

  await owner.run('staff set', { level: 'moderator', user: robin });
  await robin.run('ban', { player: steamId(3), reason: 'Cheating', note: `Plays with ${steamId(1)}` });
  expect((await owner.run('player forget', { player: robin.mention })).plain).toContain(
    'They are staff here',
  );
  await owner.run('staff remove', { user: robin });
  await moderator.run('player note', { player: robin.mention, note: 'Lives in Sherwood' });
  await moderator.contextMenu('Delete and log', robin.say(world.guild.general, 'I live in Sherwood'));
  for (const player of [robin.mention, steamId(1), '192.0.2.77', 'name:Redbreast'])
    await moderator.run('ban', {
      player,
      reason: 'Redbreast robbed the rich',
      duration: '1h',
      note: 'Sherwood again',
    });
  const appeal = await robin.press(await robin.run('me'), /^Appeal/);
  await robin.submit(appeal, { appeal: 'I have left Sherwood' });
  await settled(world);
  await world.advance(61 * MINUTE);
  await expect.poll(() => seven.activeBans()).toEqual([`Steam_${steamId(3)}`]);
  await settled(world);
  await robin.run('link');
  world.guild.deleteChannel(world.log);
  await moderator.run('ban', { player: steamId(1), reason: 'By mistake' });
  await moderator.run('unban', { player: steamId(1), reason: 'Not Redbreast after all' });
  await settled(world);

  const words = [robin.id, 'robin.hood', ...IDS, 'Redbreast', '192.0.2.77', 'Sherwood'];
  const tables = (await tablesHolding(world, words)).map((found) => found.split(':')[0]);
  expect(tables).toEqual(
    expect.arrayContaining(['addresses', 'appeals', 'audit', 'link_challenges', 'org_bans', 'outbox']),
  );
  const asked = await owner.run('player forget', { player: eosId(1) });
  expect(asked.plain).toContain(`This erases robin.hood, ${steamId(1)} and ${eosId(1)}`);
  await owner.run('player forget', { player: robin.mention });
  expect((await owner.press(asked, 'Confirm')).plain).toMatch(/^✅ Forgotten.\nMessages already posted/);

  expect(await tablesHolding(world, words)).toEqual([]);
  const bans = await world.db.selectFrom('orgBans').select('number').orderBy('number').execute();
  expect(bans.map(({ number }) => number)).toEqual([1, 2, 3, 4, 5, 6]);
  expect((await moderator.run('bans', { status: 'all' })).plain).toContain('(forgotten)');
  expect((await moderator.run('bans', { player: '192.0.2.77' })).plain).toContain('No bans match');
  expect((await moderator.run('audit', { player: steamId(3) })).plain).toContain(' banned ');
  expect((await moderator.run('audit', { player: wren.mention })).plain).toContain(steamId(2));
  expect(await me(wren)).toContain('Supporters');
  expect(seven.activeBans()).toEqual([`Steam_${steamId(3)}`]);
});

it('keeps an active ban in force with only its ids and reason, and erases those when it ends', async () => {
  const world = await startWorld();
  const seven = await world.addSevenDays();
  const robin = world.guild.addMember('robin.hood');
  await robin.run('link', { id: steamId(1) });
  await ageClaims(world, robin);
  await join(world, seven, REDBREAST);
  await world.moderator.run('ban', {
    player: robin.mention,
    reason: 'Robbery',
    note: 'Sherwood',
    discord: true,
  });
  await seen(world, 'Redbreast', false);
  await settled(world);
  await expect.poll(() => world.guild.bans.has(robin.id)).toBe(true);

  expect(await forget(world, robin.mention)).toContain('Still in force: ban #1');
  expect(await tablesHolding(world, ['robin.hood', 'Redbreast', 'Sherwood', '192.0.2.77'])).toEqual([]);
  await world.advance(10 * MINUTE);
  expect(seven.join(REDBREAST)).toBe(false);
  expect(await show(world.moderator, steamId(1))).toContain('active: Robbery');

  await world.moderator.run('unban', { player: robin.mention });
  await tracesAfterSweep(world, [robin.id, ...IDS, 'Robbery']).toEqual([]);
  expect(seven.activeBans()).toEqual([]);
  expect(world.guild.bans.has(robin.id)).toBe(false);
});

it('does not lose an unban that a server has yet to get', async () => {
  const world = await startWorld();
  const seven = await world.addSevenDays();
  await join(world, seven, REDBREAST);
  await world.moderator.run('ban', { player: steamId(1), reason: 'Robbery' });
  await seen(world, 'Redbreast', false);
  await settled(world);
  await seven.down();
  await world.moderator.run('unban', { player: steamId(1) });

  expect(await forget(world, steamId(1))).toContain('Ban #1 has ended, but not yet everywhere');
  await world.advance(10 * MINUTE);
  expect(seven.activeBans()).not.toEqual([]);
  await seven.up();
  await world.restart();
  await tracesAfterSweep(world, IDS).toEqual([]);
  expect(seven.activeBans()).toEqual([]);
});

it("takes their id off somebody else's ended ban, and gives their slot to the next in line", async () => {
  const world = await startWorld();
  const squad = await world.addSquad('Narva', { rcon: false });
  const impostor = world.guild.addMember('impostor');
  await impostor.run('link', { id: steamId(1) });
  await ageClaims(world, impostor);
  await world.moderator.run('ban', { player: impostor.mention, reason: 'Pretending' });
  await world.moderator.run('unban', { player: impostor.mention });
  await impostor.run('unlink');

  const role = await roleGroup(world);
  await world.owner.run('group limit', { group: 'Supporters', slots: 1 });
  await world.owner.run('group add', { group: 'Supporters', player: steamId(1) });
  await (await addHolder(world, 'wren', role)).run('link', { id: steamId(2) });
  expect(await whitelisted(squad)).toEqual([steamId(1)]);

  await forget(world, steamId(1));
  expect(await whitelisted(squad)).toEqual([steamId(2)]);
  await tracesAfterSweep(world, [steamId(1)]).toEqual([]);
  expect(await show(world.moderator, impostor.mention)).toContain('lifted: Pretending');
});
