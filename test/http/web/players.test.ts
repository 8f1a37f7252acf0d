import { expect, it } from 'vitest';
import { ownerBans, prove } from '../../access/helpers.ts';
import { eosId, steamId } from '../../support/harness.ts';
import { atTheDesk, signInAt } from './community.ts';

const alice = `/app/players/${steamId(1)}`;

it('kicks, warns and watches a player who is online, and keeps it all in one timeline', async () => {
  const { world, game, web } = await atTheDesk();
  expect((await web.get('/app/players')).text).toMatch(/Alice.*Navezgane Kick Warn Watch Ban Bob/);
  await (await web.get(`${alice}/warn`)).press('Warn', { reason: 'Language' });
  const kicked = await (await web.get(`${alice}/kick`)).press('Kick', { reason: 'Again' });
  expect(kicked.text).toContain('Kicked from Navezgane.');
  expect(game.online.map(({ name }) => name)).toEqual(['Bob']);
  const missed = await (await web.get(`${alice}/kick`)).press('Kick', { reason: 'Gone' });
  expect(missed.html).toMatch(/notice warn[^>]*>Nobody was kicked/);

  await ownerBans(world, steamId(1));
  const watched = await (await web.get(`${alice}/watch`)).press('Watch', { note: 'Suspicious' });
  expect(watched.text).toMatch(
    /Banned by #1.*Suspicious.*History.*Ban #1.*Abuse.*Kick.*Again.*Warning.*Language/,
  );
  expect((await web.get('/app/players?show=watched')).text).toContain('Suspicious');
  await watched.press('Stop watching');
  expect((await web.get('/app/players?show=watched')).text).toContain('Nobody is watched');
});

it('shows ids, former names, notes and the whitelist, and addresses and alts only to moderators', async () => {
  const { world, game, web } = await atTheDesk();
  game.leave('Alice');
  game.join({ name: 'Mallory', steam: steamId(1), eos: eosId(1), ip: '203.0.113.9' });
  await world.owner.run('server whitelist', { server: 'Navezgane', mode: 'reserved' });
  await world.owner.run('server test', { server: 'Navezgane' });
  const { text } = await (await web.get(alice)).press('Save the note', { note: 'Knows the rules' });
  for (const part of [
    eosId(1),
    'Former names Alice',
    'Knows the rules',
    'not whitelisted: in no group',
    'Bob Also seen at 203.0.113.9',
  ])
    expect(text).toContain(part);
  expect((await web.get('/app/players?q=alic')).text).toContain('Mallory');

  const viewer = await signInAt(world, 'viewer');
  expect((await viewer.get(alice)).text).not.toMatch(/203\.0|Bob|Kick/);
  expect((await viewer.get('/app/players?q=203.0.113.9')).text).toContain('You need the moderator level');
});

it('shows a ban that was made in the game, and lifts it', async () => {
  const { world, game, web } = await atTheDesk();
  game.banInGame(game.person(30, 'Eve'), 'By an admin');
  await world.owner.run('resync');
  await expect.poll(async () => (await web.get('/app/bans?q=an+admin')).text).toContain('Made in the game');
  const profile = await web.get(`/app/players/${steamId(30)}`);
  await (await profile.press('Lift')).press('Confirm');
  await expect.poll(() => game.activeBans()).toEqual([]);
});

it('names the account that a kick is for, and not another of the same member', async () => {
  const { world, game, web } = await atTheDesk();
  const member = world.guild.addMember('both');
  await prove(world, member, 2);
  await member.run('link', { id: steamId(1) });
  for (const [index, { name }] of game.online.entries())
    expect((await web.get(`/app/players/${steamId(index + 1)}/kick`)).text).toContain(`Kick ${name}`);
});
