import { expect, it } from 'vitest';
import { eosId, SECOND, startWorld, steamId } from '../support/harness.ts';
import { addLinked, addStaff, ban, delivered, logged, served, storedBans } from './helpers.ts';

it('kicks a banned range on sight, and names the server that sees no addresses', async () => {
  const world = await startWorld();
  const seven = await world.addSevenDays();
  await world.addSquad();
  seven.join({ name: 'Inside', steam: steamId(1), eos: eosId(1), ip: '192.0.2.200' });
  seven.join({ name: 'Outside', steam: steamId(2), eos: eosId(2), ip: '192.0.3.1' });

  const reply = await ban(world, '192.0.2.77/24');
  expect(reply.plain).toMatch(/192\.0\.2\.0\/24[\s\S]*Narva\*\* cannot enforce/);
  await expect.poll(() => seven.online.map(({ name }) => name)).toEqual(['Outside']);
  expect(seven.activeBans()).toEqual([]);
  expect((await ban(world, '::ffff:192.0.2.0/120')).plain).toContain('Already banned');
  expect((await ban(world, '2001:DB8:0:0::1')).plain).toContain('`2001:db8::1`');

  const asked = await world.moderator.run('unban', { player: '192.0.2.200' });
  expect(asked.plain).toMatch(/Nothing was lifted[\s\S]*192\.0\.2\.0\/24/);
  expect((await world.moderator.press(asked, 'Lift #1')).plain).toContain('Lifted ban #1');
});

it('asks before banning a very wide range', async () => {
  const world = await startWorld();
  const cancelled = await ban(world, '198.18.0.0/15');
  expect(cancelled.plain).toContain('very wide range');
  await world.moderator.press(cancelled, 'Cancel');
  expect(await storedBans(world)).toEqual([]);

  await world.moderator.press(await ban(world, '198.18.0.0/15'), 'Confirm');
  expect(await storedBans(world)).toMatchObject([{ identifierValue: '198.18.0.0/15' }]);
});

it('shows addresses to moderators, and never to viewers or the log channel', async () => {
  const world = await startWorld();
  const viewer = await addStaff(world, 'viewer');
  await ban(world, '192.0.2.7');
  await world.moderator.run('unban', { player: '192.0.2.7' });
  const entry = await logged(world, /unbanned an address/);

  for (const member of [viewer, world.moderator]) {
    const card = await member.press(entry, 'Open');
    const others = [
      member.run('bans', { status: 'all' }),
      member.run('audit'),
      member.press(card, 'History'),
    ];
    for (const reply of [card, ...(await Promise.all(others))]) {
      expect(reply.plain).toContain('#1');
      expect(JSON.stringify(reply.state).includes('192.0.2.7')).toBe(member !== viewer);
    }
  }
  for (const command of ['bans', 'audit'])
    expect((await viewer.run(command, { player: '192.0.2.7' })).plain).toContain('moderator level');
  expect(world.log.texts.join()).not.toContain('192.0.2.7');
});

it('kicks a banned name whatever its case and spacing, and no name that merely holds it', async () => {
  const world = await startWorld();
  const squad = await world.addSquad();
  const names = ['BAD  guy, the 2nd', 'ЧИТЕР', 'Not Читер'];
  for (const [index, name] of names.entries()) squad.join({ name, steam: steamId(index + 1) });

  await ban(world, 'name:Bad  Guy, the 2nd');
  await ban(world, 'name:читер');
  await expect.poll(() => squad.online.map(({ name }) => name)).toEqual(['Not Читер']);
  await logged(world, /ЧИТЕР.*matched the ban/);
  expect((await ban(world, 'name:Читер')).plain).toContain('Already banned');
});

it('shadow-bans with no kick, message or list entry, takes the whitelist, and reports a join', async () => {
  const world = await startWorld();
  const seven = await world.addSevenDays();
  const squad = await world.addSquad();
  const robin = await addLinked(world, 'robin', 1);
  await world.owner.run('group create', { name: 'Supporters' });
  const role = world.guild.addRole('Supporter');
  await world.owner.run('group-link', { role, group: 'Supporters' });
  robin.addRole(role);
  await expect.poll(() => served(squad.adminListUrl)).toContain(steamId(1));

  expect((await ban(world, robin.mention, { shadow: true, discord: true })).plain).toContain('Choose one');
  expect((await ban(world, robin.mention, { shadow: true })).plain).toContain('Shadow-banned');
  expect(await served(squad.adminListUrl)).not.toContain(steamId(1));
  expect(await served(squad.banListUrl)).not.toContain(steamId(1));
  expect((await robin.run('appeal')).plain).toContain('no active ban');

  squad.join({ name: 'Robin', steam: steamId(1) });
  await world.advance(5 * SECOND);
  await logged(world, /Robin.*shadow-banned, and has joined \*\*Narva/);
  await world.moderator.run('unban', { player: robin.mention });
  await delivered(world);
  expect(await served(squad.adminListUrl)).toContain(steamId(1));
  expect([squad.kicks, seven.activeBans(), robin.dms.filter(({ plain }) => /\bban/i.test(plain))]).toEqual([
    [],
    [],
    [],
  ]);
});
