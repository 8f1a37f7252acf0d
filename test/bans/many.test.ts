import { expect, it } from 'vitest';
import { MINUTE, startWorld, steamId } from '../support/harness.ts';
import {
  addLinked,
  addStaff,
  auditActions,
  ban,
  delivered,
  fillIn,
  hoursUntil,
  listed,
  logged,
  several,
  storedBans,
} from './helpers.ts';

it('previews a list of players, bans them once, and logs one message', async () => {
  const world = await startWorld();
  const seven = await world.addSevenDays();
  const robin = await addLinked(world, 'robin', 3);
  await ban(world, 1);
  expect((await ban(world, `${steamId(2)}, 7656119`)).plain).toContain('"7656119"');

  const preview = await ban(world, `${steamId(1)}, ${steamId(2)} ${listed(2)};${robin.mention}`);
  expect(preview.text).toContain(
    `This bans 2 players everywhere:\n• ${steamId(2)}, permanently\n• ${robin.mention}, permanently`,
  );
  expect(preview.plain).toContain(`left as they are: ${steamId(1)}`);
  expect(await storedBans(world)).toHaveLength(1);
  const presses = await Promise.all([1, 2].map(() => world.moderator.press(preview, 'Confirm')));
  expect(presses.filter(({ plain }) => plain.includes('used already'))).toHaveLength(1);
  await expect.poll(() => seven.activeBans()).toEqual([1, 2, 3].map(listed));
  await logged(world, /#2[\s\S]*#3/);

  const unban = await world.moderator.run('unban', { player: several(4) });
  expect(unban.plain).toContain('This lifts 3 bans');
  await world.moderator.press(unban, 'Confirm');
  await expect.poll(() => seven.activeBans()).toEqual([]);
});

it('stops a moderator past 20 bans or unbans in a minute, and tells the managers once', async () => {
  const world = await startWorld();
  const manager = await addStaff(world, 'manager');
  await world.moderator.press(await ban(world, several(19)), 'Confirm');
  await world.moderator.run('unban', { player: steamId(1) });

  expect((await ban(world, 20)).plain).toContain('was stopped');
  expect((await world.moderator.run('unban', { player: steamId(2) })).plain).toContain('was stopped');
  await delivered(world);
  const alerts = world.log.messages.filter(({ plain }) => plain.includes('was stopped'));
  expect(alerts.map(({ pings }) => pings.users.toSorted())).toEqual([
    [world.owner.id, manager.id].toSorted(),
  ]);
  expect(await auditActions(world, 'ban_')).toHaveLength(20);

  await manager.press(await manager.run('ban', { player: several(30, 100), reason: 'Raid' }), 'Confirm');
  await world.advance(MINUTE);
  await ban(world, 20);
  expect(await storedBans(world)).toHaveLength(50);
});

it("climbs a template's ladder with each earlier ban, unless a duration is given", async () => {
  const world = await startWorld();
  const template = { reason: 'Teamkilling', ladder: '1d 12h, 7d, permanent' };
  expect((await world.moderator.run('template set', template)).plain).toContain('manager level');
  expect((await world.owner.run('template set', { ...template, ladder: '1d, soon' })).plain).toContain(
    '"soon"',
  );
  await world.owner.run('template set', template);
  expect(await world.moderator.autocomplete('ban', { reason: 'team' }, 'reason')).toMatchObject([
    { value: 'Teamkilling' },
  ]);

  for (const earlier of [0, 1, 2, 3]) {
    expect((await ban(world, 1, { reason: 'teamkilling' })).plain).toContain(`after ${earlier} earlier ban`);
    await world.moderator.run('unban', { player: steamId(1) });
  }
  await ban(world, 1, { reason: 'Teamkilling', duration: '2h' });
  expect((await storedBans(world)).map(({ expiresAt }) => hoursUntil(world, expiresAt))).toEqual([
    36,
    168,
    null,
    null,
    2,
  ]);

  expect((await world.moderator.run('template list')).plain).toContain('1d 12h, then 7d, then permanent');
  await world.owner.run('template delete', { reason: 'TEAMKILLING' });
  expect((await world.moderator.run('template list')).plain).toContain('no templates');
});

it('does not count a ban that was overturned on appeal as a step', async () => {
  const world = await startWorld();
  const robin = await addLinked(world, 'robin', 1);
  await world.owner.run('template set', { reason: 'Cheating', ladder: '1d 7d' });
  await ban(world, 1);
  await robin.submit(await robin.run('appeal'), { appeal: 'Not me' });
  await fillIn(world.moderator, await logged(world, /Not me/), 'Approve', { reason: 'True' });

  expect((await ban(world, robin.mention)).plain).toContain('chose 1d, after 0 earlier bans');
});
