import { expect, it } from 'vitest';
import { fetchList } from '../support/games/squad-lists.ts';
import { DAY, eosId, HOUR, startWorld, steamId } from '../support/harness.ts';
import {
  addressIn,
  grants,
  linkedMember,
  listed,
  makeGroup,
  outboxSent,
  roleGroup,
  steamIds,
} from './helpers.ts';

it('renames, notes, pauses and deletes a group, with an audit row for each', async () => {
  const { owner, db } = await startWorld();
  const url = await makeGroup(owner, 'Clan');
  await owner.run('group add', { group: 'clan', player: steamId(1) });
  expect((await owner.run('group create', { name: 'CLAN' })).plain).toMatch(/already/);
  expect((await owner.run('group create', { name: 'x'.repeat(33) })).plain).toMatch(/most is 32/);

  await owner.run('group rename', { group: 'Clan', name: 'Wolves' });
  await owner.run('group note', { group: 'wolves', note: 'Paid until May' });
  expect((await owner.run('group show', { group: 'Wolves' })).plain).toMatch(
    /Wolves\*\*: 1 member\n> Paid until May/,
  );
  expect(await fetchList(url)).toContain(`Admin=${steamId(1)}:GatehouseWolves`);

  await owner.run('group toggle', { group: 'Wolves' });
  expect(await listed(url)).toEqual([]);
  await owner.run('group toggle', { group: 'Wolves' });
  const asked = await owner.run('group delete', { group: 'Wolves' });
  expect(await listed(url)).toEqual(steamIds(1));
  await owner.press(asked, 'Confirm');
  expect((await fetch(url)).status).toBe(404);

  const audit = await db
    .selectFrom('audit')
    .select('action')
    .where('resourceType', '=', 'group')
    .orderBy('id')
    .execute();
  expect(audit.map(({ action }) => action)).toEqual([
    'group_created',
    'member_added',
    ...Array(4).fill('group_updated'),
    'group_deleted',
  ]);
});

it('adds and removes by mention or bare id, and refuses a name', async () => {
  const world = await startWorld();
  const run = async (command: string, player: string) =>
    (await world.owner.run(`group ${command}`, { group: 'Clan', player })).plain;
  const url = await makeGroup(world.owner, 'Clan');
  const robin = world.guild.addMember('robin');

  expect(await run('add', robin.mention)).toMatch(/Added[\s\S]*must run `\/link`/);
  await run('add', eosId(2));
  await robin.run('link', { id: steamId(1) });
  expect(await listed(url)).toEqual([eosId(2), steamId(1)]);
  expect(await run('add', 'name:Robin')).toMatch(/cannot be in a group/);

  expect(await run('remove', steamId(1))).toMatch(/^✅ Removed/);
  await run('remove', eosId(2));
  expect(await listed(url)).toEqual([]);
  expect(await run('remove', eosId(2))).toMatch(/not in "Clan"/);
});

it('says that a role keeps someone in', async () => {
  const world = await startWorld();
  const { url, role } = await roleGroup(world);
  const member = await linkedMember(world, 1);
  member.addRole(role);
  await expect.poll(() => listed(url)).toEqual(steamIds(1));
  const options = { group: 'Clan', player: member.mention };

  await world.owner.run('group add', options);
  expect((await world.owner.run('group remove', options)).plain).toMatch(
    /^⚠️ Removed one[\s\S]*role keeps them in/,
  );
  expect((await world.owner.run('group remove', options)).plain).toMatch(/^❌.*role keeps them in/);
  expect(await listed(url)).toEqual(steamIds(1));
});

it('warns once before a timed membership runs out, unless a role will keep them in', async () => {
  const world = await startWorld();
  const { url, role } = await roleGroup(world);
  const [timed, kept] = [await linkedMember(world, 1), await linkedMember(world, 2)];
  kept.addRole(role);
  await expect.poll(() => listed(url)).toEqual(steamIds(2));
  for (const { mention } of [timed, kept])
    await world.owner.run('group add', { group: 'Clan', player: mention, duration: '7d' });
  const dmsAfter = async (ms: number) => {
    await world.advance(ms);
    await outboxSent(world);
    return [timed.dms.length, kept.dms.length];
  };

  expect(await dmsAfter(4 * DAY)).toEqual([0, 0]);
  expect(await dmsAfter(2 * DAY)).toEqual([1, 0]);
  expect(timed.dms[0]?.plain).toMatch(/Clan.*Night Owls.*runs out/);
  expect(await dmsAfter(23 * HOUR)).toEqual([1, 0]);
  expect(await listed(url)).toEqual(steamIds(1, 2));
  await world.advance(HOUR);
  expect(await listed(url)).toEqual(steamIds(2));

  await world.owner.run('group add', { group: 'Clan', player: timed.mention, duration: '2h' });
  expect(await listed(url)).toEqual(steamIds(1, 2));
  expect(await dmsAfter(HOUR)).toEqual([2, 0]);
});

it('lists a scoped group only on the servers in its scope', async () => {
  const world = await startWorld();
  const eu = await world.addSquad('Narva', { scopes: 'EU', rcon: false });
  const us = await world.addSquad('Kohat', { rcon: false });
  await makeGroup(world.owner, 'Clan');
  await world.owner.run('group add', { group: 'Clan', player: steamId(1) });
  const both = () => Promise.all([eu, us].map((sim) => listed(sim.adminListUrl ?? '')));

  expect((await world.owner.run('group scope', { group: 'Clan', scope: 'EO' })).plain).toMatch(
    /No server is in/,
  );
  await world.owner.run('group scope', { group: 'Clan', scope: 'eu' });
  expect(await both()).toEqual([steamIds(1), []]);
  await world.owner.run('group scope', { group: 'Clan' });
  expect(await both()).toEqual([steamIds(1), steamIds(1)]);
});

it('takes permissions typed or from a menu of all 21, and grants the union', async () => {
  const world = await startWorld();
  const { owner } = world;
  const squad = await world.addSquad('Narva', { rcon: false });
  for (const name of ['Clan', 'Admins']) {
    await makeGroup(owner, name);
    await owner.run('group add', { group: name, player: steamId(1) });
  }
  const granted = async () => (await grants(squad.adminListUrl ?? '')).get(steamId(1));

  expect((await owner.run('group permissions', { group: 'Admins', set: 'kick, immunity' })).plain).toMatch(
    /Did you mean "immune"/,
  );
  await owner.run('group permissions', { group: 'Admins', set: 'Kick, ban' });
  expect(await granted()).toEqual(['kick', 'ban', 'reserve']);

  const menu = await owner.run('group permissions', { group: 'Admins' });
  expect(menu.components[0]?.components[0]).toHaveProperty('options.length', 21);
  await owner.select(menu, ['cameraman', 'balance']);
  expect(await granted()).toEqual(['balance', 'cameraman', 'reserve']);
  await owner.run('group permissions', { group: 'Admins', set: 'none' });
  expect(await granted()).toEqual(['reserve']);
});

it("serves a tag's groups at an address that outlives a rename", async () => {
  const { owner } = await startWorld();
  const url = addressIn(await owner.run('tag create', { name: 'Clans' }));
  expect(url).toMatch(/\/org\/night-owls\/tag\/[\da-f-]{36}$/);
  for (const [n, name] of ['Wolves', 'Bears', 'Staff'].entries()) {
    await makeGroup(owner, name);
    await owner.run('group add', { group: name, player: steamId(n + 1) });
  }
  expect(await listed(url)).toEqual([]);

  for (const group of ['Wolves', 'Bears']) await owner.run('group tag', { group, tag: 'clans' });
  await owner.run('tag rename', { tag: 'Clans', name: 'Allies' });
  expect(await listed(url)).toEqual(steamIds(1, 2));
  expect((await owner.run('tag list')).plain).toContain('Allies**: Bears and Wolves');
  expect((await owner.run('tag create', { name: 'allies' })).plain).toMatch(/already/);

  await owner.run('group tag', { group: 'Wolves', tag: 'Allies', remove: true });
  expect(await listed(url)).toEqual(steamIds(2));
  await owner.press(await owner.run('tag delete', { tag: 'Allies' }), 'Confirm');
  expect((await fetch(url)).status).toBe(404);
});

it('pages through the members', async () => {
  const { owner } = await startWorld();
  await makeGroup(owner, 'Clan');
  for (let n = 1; n <= 17; n += 1) await owner.run('group add', { group: 'Clan', player: steamId(n) });
  const first = await owner.run('group show', { group: 'Clan' });
  expect(first.text.match(/7656\d+/g)).toHaveLength(15);
  expect((await owner.press(first, 'Next')).text.match(/7656\d+/g)).toEqual(steamIds(16, 17));
});
