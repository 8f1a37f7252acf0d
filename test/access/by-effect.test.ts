import { expect, it } from 'vitest';
import { addStaff, ban, logged, storedBans } from '../bans/helpers.ts';
import { join, me, whitelisted } from '../linking/helpers.ts';
import { eosId, startWorld, steamId } from '../support/harness.ts';
import { adminGroup, levelOf, ownerBans, prove, runConfirmed } from './helpers.ts';

const player = (n: number) => ({ name: `Player ${n}`, steam: steamId(n), eos: eosId(n), ip: `192.0.2.${n}` });

it("lifts a moderator's ban on an id that turns out to be a manager's, but not the owner's ban", async () => {
  const world = await startWorld();
  const squad = await world.addSquad();
  const [manager, cheat] = [await addStaff(world, 'manager'), await addStaff(world, 'manager', 'cheat')];
  await prove(world, manager, 1);
  await prove(world, cheat, 2);
  await ban(world, eosId(1));
  await ownerBans(world, eosId(2));

  for (const n of [1, 2]) squad.join(player(n));
  await world.owner.run('server test', { server: 'Narva' });

  await logged(world, /Ban #1 was lifted.*its maker could not ban/);
  await expect.poll(() => squad.online.map(({ name }) => name)).toEqual(['Player 1']);
  expect(await storedBans(world)).toMatchObject([{ status: 'lifted' }, { status: 'active' }]);
  expect(await levelOf(manager)).toBe('manager');
  expect(await levelOf(cheat)).not.toBe('manager');
});

it("keeps the owner out by no ban on a manager's accomplice who was given the owner's other id", async () => {
  const world = await startWorld();
  const squad = await world.addSquad();
  const [manager, accomplice] = [await addStaff(world, 'manager'), world.guild.addMember('accomplice')];
  await prove(world, world.owner, 1);
  await manager.run('player link', { user: accomplice, id: eosId(1) });
  await runConfirmed(manager, 'ban', { player: accomplice.mention, reason: 'A pretext' });

  await join(world, squad, player(1));
  await logged(world, /Ban #1 lost an id/);
  await squad.changeMap();
  expect([squad.kicks, [...squad.bans]]).toEqual([[], []]);
});

it('lets a moderator lift no ban on their own name or address, unless it spares them', async () => {
  const world = await startWorld();
  const seven = await world.addSevenDays();
  const peer = await addStaff(world, 'moderator', 'peer');
  await prove(world, world.moderator, 1);
  await join(world, seven, player(1));
  await ownerBans(world, 'name:Player 1');
  await ownerBans(world, '192.0.2.0/24');
  await peer.run('ban', { player: '192.0.2.0/28', reason: 'A raid' });
  await world.moderator.run('unlink');
  const unban = async (number: number) =>
    (await world.moderator.run('unban', { player: `#${number}` })).plain;
  expect([await unban(1), await unban(2)]).toEqual(Array(2).fill(expect.stringContaining('is on you')));

  await prove(world, world.moderator, 1);
  expect(await unban(3)).toContain('Lifted');
});

it('lets a manager free their claimed id from their own ban by no link to another member', async () => {
  const world = await startWorld();
  const manager = await addStaff(world, 'manager');
  await manager.run('link', { id: steamId(1) });
  await ownerBans(world, manager.mention, { scope: 'SQUAD' });

  const link = { user: world.guild.addMember('alt'), id: steamId(1) };
  expect((await runConfirmed(manager, 'player link', link)).plain).toContain('is on you');
});

it('gives no rights to the next id of an admin who unlinked a banned one, until that ban ends', async () => {
  const world = await startWorld();
  const squad = await world.addSquad('Narva', { rcon: false });
  const { moderator } = world;
  await world.owner.run('group add', { group: await adminGroup(world.owner), player: moderator.mention });
  await prove(world, moderator, 1);
  await ownerBans(world, steamId(1));
  await moderator.run('link', { id: steamId(2) });
  expect(await whitelisted(squad)).toEqual([]);
  expect(await me(moderator)).toContain('ban #1');

  await world.owner.run('unban', { player: '#1' });
  expect(await whitelisted(squad)).toEqual([steamId(2)]);

  await ownerBans(world, steamId(1));
  expect([await levelOf(moderator), await whitelisted(squad)]).toEqual(['moderator', [steamId(2)]]);
});

it('takes the admin rights that a sacked manager gave to an id that they claim, and no others', async () => {
  const world = await startWorld();
  const squad = await world.addSquad('Narva', { rcon: false });
  const manager = await addStaff(world, 'manager');
  const group = await adminGroup(world.owner);
  await manager.run('group add', { group, player: steamId(1) });
  await world.owner.run('group add', { group, player: eosId(2) });
  for (const id of [steamId(1), eosId(2)]) await manager.run('link', { id });

  await runConfirmed(world.owner, 'staff remove', { user: manager });
  expect(await whitelisted(squad)).toEqual([eosId(2)]);
});
