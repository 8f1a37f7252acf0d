import { expect, it } from 'vitest';
import { eosId, startWorld, steamId } from '../support/harness.ts';
import { importFile, preview } from './support.ts';

const admin = (n: number, group: string) => `Admin=${steamId(n)}:${group}\n`;

it('spells out every permission, and leaves an existing group its own', async () => {
  const world = await startWorld();
  const squad = await world.addSquad();
  await world.owner.run('group create', { name: 'Crew' });
  const setPermissions = (permissions: string[]) =>
    world.db.updateTable('groups').set({ permissions }).where('name', '=', 'Crew').execute();
  await setPermissions(['reserve', 'cameraman']);
  const long = 'G'.repeat(33);
  const file = `Group=Admins:kick,ban\nGroup=crew:cheat\n${admin(1, 'Admins')}${admin(2, 'crew')}${admin(3, long)}`;

  const shown = await preview(world.owner, file);
  expect(shown.plain).toMatch(/Admins\*\* \(new group\).*kick, ban/);
  expect(shown.plain).toMatch(
    /Crew\*\* \(existing group\).*cameraman.*file gives it cheat, but it keeps its own/,
  );
  expect(shown.plain).toMatch(/left out: a name has 1 to 32 characters/);

  await setPermissions(['reserve', 'config']);
  expect((await world.owner.press(shown, 'Confirm')).plain).toMatch(/changed since the preview.*config/);
  await importFile(world.owner, file);
  await squad.changeMap();
  expect([...squad.admins.keys()].sort()).toEqual([steamId(1), steamId(2)]);
  expect(
    await world.db.selectFrom('groups').select(['name', 'permissions']).orderBy('name').execute(),
  ).toEqual([
    { name: 'Admins', permissions: ['kick', 'ban'] },
    { name: 'Crew', permissions: ['reserve', 'config'] },
  ]);
});

it("holds a group's limit, with one slot for each person", async () => {
  const world = await startWorld();
  const squad = await world.addSquad();
  await world.owner.run('group create', { name: 'Clan' });
  await world.owner.run('group limit', { group: 'Clan', slots: 2 });
  const csv = `Steam ID,EOS ID\n${[1, 2, 3].map((n) => `${steamId(n)},${eosId(n)}`).join('\n')}`;

  const shown = await preview(world.owner, csv, { group: 'clan' });
  expect(shown.plain).toMatch(/3 new members.*1 will wait/);
  await world.owner.press(shown, 'Confirm');
  await squad.changeMap();
  expect([...squad.admins.keys()].sort()).toEqual([eosId(1), eosId(2), steamId(1), steamId(2)]);
  expect((await preview(world.owner, csv, { group: 'clan' })).plain).toMatch(
    /nothing new[\s\S]*3 already here/,
  );
});

it('links the ids that nobody holds, and takes none from its holder', async () => {
  const world = await startWorld();
  const [robin, sam] = [world.guild.addMember('robin'), world.guild.addMember('sam')];
  await sam.run('link', { id: steamId(2) });
  const csv = `Steam ID,Discord ID\n${steamId(1)},${robin.id}\n${steamId(2)},${robin.id}`;
  await importFile(world.owner, csv, { group: 'Supporters' });

  expect((await robin.run('me')).plain).toContain(steamId(1));
  expect((await robin.run('me')).plain).not.toContain(steamId(2));
  expect((await sam.run('me')).plain).toMatch(new RegExp(`${steamId(2)}[\\s\\S]*Supporters`));
});

it('undoes its members and groups, but keeps what staff have added since', async () => {
  const world = await startWorld();
  const squad = await world.addSquad();
  const file = `Group=One:reserve\nGroup=Two:reserve\n${admin(1, 'One')}${admin(2, 'Two')}`;
  const done = await importFile(world.owner, file);
  await world.owner.run('group add', { group: 'Two', player: steamId(3) });

  const undone = await world.owner.press(await world.owner.press(done, 'Undo'), 'Confirm');
  expect(undone.plain).toMatch(/1 group and 2 members[\s\S]*Kept.*Two/);
  await squad.changeMap();
  expect([...squad.admins.keys()]).toEqual([steamId(3)]);
  expect(await world.db.selectFrom('identifiers').select('value').execute()).toEqual([{ value: steamId(3) }]);
  expect((await importFile(world.owner, file)).plain).toMatch(/Imported 1 group and 2 members/);
});
