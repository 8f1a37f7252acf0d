import { expect, it } from 'vitest';
import { ban, storedBans } from '../bans/helpers.ts';
import { join, seen } from '../linking/helpers.ts';
import { startWorld, steamId } from '../support/harness.ts';

async function worldWithBobs() {
  const world = await startWorld();
  const squad = await world.addSquad();
  for (const [n, name] of ['Bobby', 'Bob', 'Bad Guy'].entries())
    await join(world, squad, { name, steam: steamId(n + 1) });
  squad.leave('Bob');
  await seen(world, 'Bob', false);
  return world;
}

it('offers the matching players, online first, and bans only the one picked, once, after a restart', async () => {
  const world = await worldWithBobs();
  const question = await ban(world, 'bob', { duration: '1d' });
  expect(question.buttons).toEqual([
    `Bobby · online on Narva · ${steamId(1)}`,
    `Bob · offline · ${steamId(2)}`,
    'Cancel',
  ]);
  expect(await storedBans(world)).toEqual([]);

  await world.restart();
  expect((await world.owner.press(question, 'Bob ·')).plain).toContain('for the person who ran');
  expect((await world.moderator.press(question, 'Bob ·')).plain).toContain('Banned');
  expect(await storedBans(world)).toMatchObject([
    { identifierValue: steamId(2), expiresAt: expect.any(Date) },
  ]);
});

it('does nothing for a moderator who was sacked before they picked', async () => {
  const world = await worldWithBobs();
  const question = await ban(world, 'Bad Guy');
  await world.owner.run('staff remove', { user: world.moderator });
  expect((await world.moderator.press(question, 'Bad Guy')).plain).toContain('You need the moderator level');
  expect(await storedBans(world)).toEqual([]);
});

it('asks about each name of a list, and reads the labels in it', async () => {
  const world = await worldWithBobs();
  const { moderator } = world;
  const first = await ban(world, `${steamId(7)}, Bad Guy, bobby, Robert · online on Gone · ${steamId(2)}`);
  const second = await moderator.press(first, 'Bad Guy');
  await moderator.press(await moderator.press(second, 'Bobby'), 'Confirm');
  expect((await storedBans(world)).map((each) => each.identifierValue)).toEqual([7, 3, 1, 2].map(steamId));
});

it('asks in every command that names a player, even with one match', async () => {
  const world = await worldWithBobs();
  await world.owner.run('group create', { name: 'VIP' });
  const player = 'bad guy';
  const calls = {
    unban: { player },
    bans: { player },
    resync: { player },
    audit: { player },
    'player show': { player },
    'player note': { player },
    'player unlink': { player },
    'player forget': { player },
    'player link': { user: world.moderator, id: player },
    'feed exempt': { player },
    'group add': { group: 'VIP', player },
    'group remove': { group: 'VIP', player },
  };
  for (const [command, options] of Object.entries(calls)) {
    expect((await world.owner.run(command, options)).buttons, command).toEqual([
      `Bad Guy · online on Narva · ${steamId(3)}`,
      'Cancel',
    ]);
  }
});

it('shows no players to a member, even one who runs a group', async () => {
  const world = await worldWithBobs();
  const wren = world.guild.addMember('wren');
  await world.owner.run('group create', { name: 'Clan' });
  await world.owner.run('group moderator', { group: 'Clan', user: wren, members: true });
  for (const reply of [
    await wren.run('group add', { group: 'Clan', player: 'Bob' }),
    await wren.run('link', { id: 'Bob' }),
    await wren.run('ban', { player: 'Bob', reason: 'x' }),
  ]) {
    expect(reply.text).toMatch(/^❌/);
    expect(reply.buttons).toEqual([]);
  }
});

it('does not ban a victim whose label a player has taken as their name', async () => {
  const world = await startWorld();
  const name = `x · offline · ${steamId(9)}`;
  await join(world, await world.addSquad(), { name, steam: steamId(1) });
  await world.moderator.press(await ban(world, name), 'x ·');
  expect(await storedBans(world)).toMatchObject([{ identifierValue: steamId(1) }]);
});
