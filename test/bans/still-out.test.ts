import { expect, it } from 'vitest';
import { eosId, startWorld, steamId } from '../support/harness.ts';

it('finds the name and range bans that keep a player out, and lifts one only by choice', async () => {
  const world = await startWorld();
  const { moderator, owner, guild } = world;
  const seven = await world.addSevenDays();
  seven.join({ name: 'Bad Name', steam: steamId(1), eos: eosId(1), ip: '203.0.113.9' });
  await moderator.run('server test', { server: 'Navezgane' });
  await moderator.run('ban', { player: 'name:bad name', reason: 'Slur' });
  await moderator.run('ban', { player: '203.0.113.0/24', reason: 'Alts' });
  await moderator.run('ban', { player: steamId(1), reason: 'Cheating' });

  expect((await moderator.run('player show', { player: steamId(1) })).plain).toMatch(
    /Cheating[\s\S]*Alts[\s\S]*Slur/,
  );
  const viewer = guild.addMember('viewer');
  await owner.run('staff set', { level: 'viewer', user: viewer });
  expect((await viewer.run('bans', { player: steamId(1) })).plain).not.toContain('Alts');

  expect((await moderator.run('unban', { player: steamId(1) })).plain).toMatch(
    /Lifted ban #3[\s\S]*still covers them: #2 .* #1/,
  );
  const choice = await moderator.run('unban', { player: steamId(1) });
  expect(choice.plain).toContain('Nothing was lifted yet');
  expect((await moderator.press(choice, 'Lift #1')).plain).toContain('Lifted ban #1');
  expect((await moderator.run('unban', { player: '#2' })).plain).toContain('Lifted ban #2');
  expect((await moderator.run('unban', { player: '#9' })).plain).toContain('no such ban');
  expect((await moderator.run('audit', { action: 'unban' })).plain.match(/ unbanned /g)).toHaveLength(3);
});

it('says when a feed will ban the player again, and when an unban exempts them', async () => {
  const world = await startWorld();
  const { moderator, owner } = world;
  const theirs = world.discord.addGuild({ name: 'Neighbours' });
  await world.discord.connected();
  for (const n of [1, 2]) await theirs.owner.run('ban', { player: steamId(n), reason: 'Cheating' });
  const url = /http\S+bans\.cfg/.exec((await theirs.owner.run('feed publish', { state: 'on' })).text)[0];
  await moderator.run('ban', { player: steamId(1), reason: 'Ours' });
  const added = await owner.run('feed add', { name: 'Next door', url, mode: 'enforce' });
  if (added.buttons.includes('Confirm')) await owner.press(added, 'Confirm');

  expect((await moderator.run('unban', { player: steamId(1) })).plain).toContain(
    '**Next door**, which will ban them again',
  );
  const exempted = await moderator.run('unban', { player: steamId(2) });
  expect(exempted.plain).toContain('now exempt from every feed');
  expect(exempted.plain).not.toContain('ban them again');
});

it('hands a pending appeal on to the ban that replaces its own', async () => {
  const world = await startWorld();
  const { moderator } = world;
  const member = world.guild.addMember('player');
  await moderator.run('ban', { player: member.mention, reason: 'Spam', duration: '7d' });
  await member.submit(await member.run('appeal'), { appeal: 'Sorry' });
  const duplicate = await moderator.run('ban', { player: member.mention, reason: 'Spam', duration: '3d' });
  expect(duplicate.plain).toContain('just typed (3d)');
  await moderator.press(duplicate, 'Confirm');

  const post = () => world.log.messages.find(({ buttons }) => buttons.includes('Approve'));
  await expect.poll(post).toBeDefined();
  await moderator.submit(await moderator.press(post(), 'Approve'), { reason: 'Fine' });
  expect((await moderator.run('bans', { player: member.mention })).plain).toMatch(
    /#2.*lifted[\s\S]*Appeal approved/,
  );
});

it('warns before a waiting unban is lost with its server, and before a list of ids is banned', async () => {
  const world = await startWorld();
  const { owner } = world;
  const seven = await world.addSevenDays();
  await owner.run('ban', { player: steamId(1), reason: 'Cheating' });
  await seven.down();
  await owner.run('unban', { player: steamId(1) });
  expect((await owner.run('server remove', { server: 'Navezgane' })).plain).toContain(
    '1 unban has not reached it',
  );

  const file = { name: 'vip.txt', data: Buffer.from(steamId(2)) };
  expect((await owner.run('import', { file })).plain).toContain('If it is a whitelist');
  expect((await owner.run('import', { file, group: 'VIP' })).plain).not.toContain('banned');
});
