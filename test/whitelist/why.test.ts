import { expect, it } from 'vitest';
import { addHolder, me, roleGroup, show, whitelisted } from '../linking/helpers.ts';
import { DAY, HOUR, startWorld, steamId } from '../support/harness.ts';

const WHITELISTED = '✅ **Narva**: whitelisted through Supporters.';

it('says at each step why a member is not whitelisted yet', async () => {
  const world = await startWorld();
  const squad = await world.addSquad('Narva', { rcon: false });
  const role = await roleGroup(world);
  const robin = world.guild.addMember('robin');
  expect(await me(robin)).toContain('**Narva**: not whitelisted: in no group');
  expect((await robin.run('me')).buttons).toEqual(['Link my game account']);

  robin.addRole(role);
  await expect.poll(() => me(robin)).toContain('no game account is linked');
  await world.owner.run('setup', { 'require-verified': true });
  await robin.run('link', { id: steamId(1) });
  expect(await me(robin)).toContain('the link is not verified');
  expect((await robin.run('me')).buttons).toEqual(['Verify my account']);

  await world.owner.run('setup', { 'require-verified': false });
  expect(await me(robin)).toContain('from the next map change. The server has not fetched');
  expect(await whitelisted(squad)).toEqual([steamId(1)]);
  await expect.poll(() => me(robin)).toContain(WHITELISTED);
  expect(await show(world.moderator, steamId(1))).toContain(WHITELISTED);

  await robin.run('unlink');
  await world.owner.run('player link', { user: robin, id: 'XBL_ABCDEF0123456789' });
  expect(await me(robin)).toContain('that game takes none of the linked ids');
});

it('names a paused group, a scope, a place in the queue and an expiry', async () => {
  const world = await startWorld();
  await world.addSquad('Narva', { rcon: false });
  await world.addSquad('Kohat', { rcon: false });
  const role = await roleGroup(world);
  const group = 'Supporters';
  await world.owner.run('group limit', { group, slots: 1 });
  const robin = await addHolder(world, 'robin', role);
  await addHolder(world, 'wren', role);
  const finch = await addHolder(world, 'finch', role);
  await robin.run('link', { id: steamId(1) });
  expect(await me(finch)).toContain('waiting for a slot in Supporters, number 2 in the queue');

  await world.owner.run('group scope', { group, scope: 'Narva' });
  expect(await me(robin)).toContain('**Kohat**: not whitelisted: Supporters is for other servers');
  await world.owner.run('group toggle', { group });
  expect(await me(robin)).toContain('**Narva**: not whitelisted: Supporters is paused');

  await world.owner.run('group create', { name: 'Trial' });
  await world.owner.run('group add', { group: 'Trial', player: steamId(5), duration: '1h' });
  await world.advance(2 * HOUR);
  expect(await show(world.moderator, steamId(5))).toContain('the time in Trial has expired');
});

it("follows a game's own list: off, not applied, applied, and its warning for staff", async () => {
  const world = await startWorld();
  const seven = await world.addSevenDays();
  const role = await roleGroup(world);
  const robin = await addHolder(world, 'robin', role);
  expect(await me(robin)).toContain('**Navezgane**: the whitelist is not used there');

  await world.owner.run('server whitelist', { server: 'Navezgane', mode: 'reserved' });
  await seven.down();
  await robin.run('link', { id: steamId(1) });
  expect(await me(robin)).toContain('The server has not confirmed it yet');
  await seven.up();
  await world.restart();
  await expect.poll(() => me(robin)).toContain('✅ **Navezgane**: whitelisted through Supporters');

  await seven.down();
  await world.db.updateTable('servers').set({ slotsWarning: 'It has no reserved slots.' }).execute();
  expect(await show(world.moderator, robin.mention)).toContain('It has no reserved slots.');
  expect(await me(robin)).not.toContain('reserved slots');
});

it('shows a ban with its reason, end and Appeal button, on the servers that it reaches', async () => {
  const world = await startWorld();
  await world.addSquad('Narva', { rcon: false });
  await world.addSquad('Kohat', { rcon: false });
  const robin = await addHolder(world, 'robin', await roleGroup(world));
  await robin.run('link', { id: steamId(1) });
  await world.moderator.run('ban', {
    player: steamId(1),
    reason: 'Teamkilling',
    duration: '1d',
    scope: 'Kohat',
    note: 'Watch him',
  });

  const reply = await robin.run('me');
  expect(reply.plain).toMatch(/^⛔ You are banned.* until <t:\d+:f>.*\n> Teamkilling/);
  expect(reply.plain).toMatch(/Kohat\*\*: not whitelisted: banned.\n.*Narva\*\*: whitelisted/);
  expect(reply.plain).not.toContain('Watch him');
  expect((await robin.press(reply, 'Appeal')).modal).toBeDefined();
  await world.advance(2 * DAY);
  expect(await me(robin)).not.toContain('banned');
});

it('gives a player no sign of a shadow ban, nor of its end', async () => {
  const world = await startWorld();
  const squad = await world.addSquad('Narva', { rcon: false });
  const role = await roleGroup(world);
  const robin = await addHolder(world, 'robin', role);
  const linked = await robin.run('link', { id: steamId(1) });
  const beforeFetch = await me(robin);
  await squad.changeMap();
  await expect.poll(() => me(robin)).toContain(WHITELISTED);
  const before = await robin.run('me');

  await world.moderator.run('ban', { player: steamId(1), reason: 'Suspected', shadow: true });
  expect(await robin.run('me')).toMatchObject({ text: before.text, buttons: before.buttons });
  expect(await show(world.moderator, robin.mention)).toMatch(
    /not whitelisted: banned[\s\S]*active shadow ban/,
  );
  expect(await whitelisted(squad)).toEqual([]);

  await robin.run('unlink');
  expect(await robin.run('link', { id: steamId(1) })).toMatchObject({ text: linked.text, buttons: [] });
  expect(await me(robin)).toBe(beforeFetch);
  await squad.changeMap();
  await expect.poll(() => me(robin)).toBe(before.plain);
  await world.moderator.run('unban', { player: steamId(1) });
  expect(await me(robin)).toBe(before.plain);
  expect(robin.dms).toEqual([]);
});

it('stays short with twenty servers, and shows seeding progress', async () => {
  const world = await startWorld();
  for (let n = 1; n <= 20; n++) await world.addSquad(`Server ${n}`, { rcon: false });
  const robin = await addHolder(world, 'robin', await roleGroup(world));
  await robin.run('link', { id: steamId(1) });
  expect(await me(robin)).toMatch(/^⏳ All 20 servers: whitelisted/);
  expect(await me(robin)).not.toContain('Seeding');

  const { id: groupId, orgId } = await world.db.selectFrom('groups').selectAll().executeTakeFirstOrThrow();
  const rule = { orgId, groupId, belowPlayers: 40, minutesNeeded: 120, rewardMinutes: 600 };
  await world.db.insertInto('seedingRules').values(rule).execute();
  await world.db
    .updateTable('players')
    .set({ seedingSeconds: 45 * 60 + 59 })
    .execute();
  const text = await me(robin);
  expect(text).toContain('Seeding: 45 of 120 minutes towards **Supporters**');
  expect(text.length).toBeLessThan(500);
});
