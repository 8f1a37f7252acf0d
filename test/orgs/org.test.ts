import { expect, it } from 'vitest';
import { addLinked, ban, listed, served, storedBans } from '../bans/helpers.ts';
import { MINUTE, SECOND, startWorld, steamId } from '../support/harness.ts';

it('keeps two guilds of one name apart', async () => {
  const world = await startWorld();
  const twin = world.discord.addGuild({ name: 'Night Owls' });
  const theirs = await world.addSquad('Narva', { owner: twin.owner });
  await world.addSquad('Narva');
  const card = await ban(world, 1);

  expect((await twin.owner.run('org show')).plain).toContain('**Night Owls 2**');
  expect((await twin.owner.run('org rename', { name: 'night owls' })).plain).toContain('Choose another name');
  expect((await twin.owner.run('org rename', { name: 'x'.repeat(33) })).plain).toContain('the most is 32');
  expect((await twin.owner.run('org rename', { name: 'Larks' })).plain).toContain('**Larks**');
  expect(await served(theirs.banListUrl)).not.toContain(steamId(1));
  const list = await twin.owner.run('bans');
  expect(list.plain).toContain('No active bans');
  const [stored] = await storedBans(world);
  expect((await twin.owner.pressId(list, `ban-lift|${stored?.id}`)).plain).toContain('no such ban');
  expect((await world.moderator.press(card, 'Unban')).modal).toBeDefined();
});

it('serves empty admin lists, enforces bans and takes no changes while paused', async () => {
  const world = await startWorld();
  const { owner } = world;
  const squad = await world.addSquad();
  const role = world.guild.addRole('Supporter');
  await owner.run('group create', { name: 'Supporters' });
  await owner.run('group-link', { role, group: 'Supporters' });
  (await addLinked(world, 'robin', 5)).addRole(role);
  await expect.poll(() => served(squad.adminListUrl)).toContain(steamId(5));
  await ban(world, 1);
  await ban(world, 2, { duration: '5m' });

  const [pause, stale] = [await owner.run('org toggle'), await owner.run('org toggle')];
  await owner.press(pause, 'Confirm');
  expect((await owner.press(stale, 'Confirm')).plain).toContain('is paused');
  expect(await served(squad.adminListUrl)).not.toContain(steamId(5));
  expect((await ban(world, 3)).plain).toContain('takes no changes');
  expect((await owner.run('unban', { player: steamId(1) })).plain).toContain('takes no changes');
  expect((await owner.run('status')).plain).toContain('paused');
  squad.join({ name: 'Cheater', steam: steamId(1) });
  await world.advance(5 * SECOND);
  await expect.poll(() => squad.kicks).toHaveLength(1);
  await world.advance(5 * MINUTE);
  expect(await storedBans(world)).toMatchObject([{ status: 'active' }, { status: 'expired' }]);

  expect((await owner.run('org toggle')).plain).toContain('resumed');
  expect(await served(squad.adminListUrl)).toContain(steamId(5));
});

it('passes ownership only to a manager, and keeps the old owner on as one', async () => {
  const world = await startWorld();
  const { owner, moderator: heir } = world;
  expect((await owner.run('org transfer', { user: heir })).plain).toContain('only to a manager');
  await owner.run('org add-manager', { user: heir });
  const early = await owner.run('org transfer', { user: heir });
  expect(early.text).toContain(`over to ${heir.mention}`);
  await owner.run('org remove-manager', { user: heir });
  expect((await owner.press(early, 'Confirm')).plain).toContain('only to a manager');

  await owner.run('org add-manager', { user: heir });
  await owner.press(await owner.run('org transfer', { user: heir }), 'Confirm');
  await world.restart();
  expect((await owner.run('org show')).plain).toContain(
    `Owner: ${heir.mention}\nManagers: ${owner.mention}, Discord`,
  );
  expect((await owner.run('org delete')).plain).toContain('Only the owner');
});

it('erases an org after asking, lets go of its servers, and starts afresh', async () => {
  const world = await startWorld();
  const seven = await world.addSevenDays();
  const squad = await world.addSquad();
  await ban(world, 1);
  await expect.poll(() => seven.activeBans()).toEqual([listed(1)]);

  await world.owner.press(await world.owner.run('org delete'), 'Confirm');
  expect(await storedBans(world)).toEqual([]);
  expect((await fetch(squad.banListUrl ?? '')).status).toBe(404);
  await expect.poll(() => seven.connections + squad.connections).toBe(0);
  expect(seven.activeBans()).toEqual([listed(1)]);
  expect((await world.owner.run('setup')).plain).not.toContain('✅');
});

it("warns what pausing, deleting or removing does to a game's own whitelist", async () => {
  const world = await startWorld();
  const { owner } = world;
  const server = 'Navezgane';
  await world.addSevenDays(server);
  expect((await owner.run('org delete')).plain).not.toContain('whitelist');
  await owner.press(await owner.run('server whitelist', { server, mode: 'exclusive' }), 'Confirm');

  expect((await owner.run('org toggle')).plain).toContain('own admins can then join Navezgane');
  for (const reply of [await owner.run('org delete'), await owner.run('server remove', { server })])
    expect(reply.plain).toContain('whitelist stays in the game on Navezgane');
});

it('deletes nothing when the bot is removed from the guild', async () => {
  const world = await startWorld();
  const squad = await world.addSquad();
  await ban(world, 1);

  world.guild.removeBot();
  await world.discord.connected();
  await world.restart();
  expect(await served(squad.banListUrl)).toContain(steamId(1));
  world.guild.addBot();
  expect((await world.moderator.run('bans')).plain).toContain(steamId(1));
});
