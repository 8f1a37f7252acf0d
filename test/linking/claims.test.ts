import { expect, it } from 'vitest';
import { ban, delivered, fillIn, hoursUntil, logged, storedBans } from '../bans/helpers.ts';
import type { Member } from '../support/discord/index.ts';
import { eosId, startWorld, steamId } from '../support/harness.ts';
import type { World } from '../support/world.ts';
import { addHolder, join, me, roleGroup, show, startWorldWithSteam, verify, whitelisted } from './helpers.ts';

const player = (n: number) => ({ name: `Player ${n}`, steam: steamId(n), eos: eosId(n) });

async function claimant(world: World, name: string, id: string) {
  const member = world.guild.addMember(name);
  await member.run('link', { id });
  return member;
}

const banWithClaims = async (world: World, member: Member, options = {}) =>
  world.moderator.press(await ban(world, member.mention, options), /^Confirm/);

async function covered(world: World) {
  const rows = await world.db
    .selectFrom('banIdentifiers')
    .select('value')
    .where('removed', '=', false)
    .execute();
  return rows.map(({ value }) => value).sort();
}

it.each(['proved', 'claimed', 'is an admin by'])(
  'frees a claimed EOS id from a ban when it turns out that someone else %s its Steam ID',
  async (how) => {
    const { world, steam } = await startWorldWithSteam();
    const squad = await world.addSquad();
    const troll = await claimant(world, 'troll', eosId(1));
    if (how === 'proved') await verify(steam, world.guild.addMember('robin'), steamId(1));
    else if (how === 'claimed') await claimant(world, 'robin', steamId(1));
    else {
      await world.owner.run('group create', { name: 'Admins' });
      await world.owner.run('group add', { group: 'Admins', player: steamId(1) });
    }
    await banWithClaims(world, troll);
    expect(await covered(world)).toEqual([eosId(1)]);

    await join(world, squad, player(1));
    expect((await logged(world, /no longer covers/))?.buttons).toEqual(['Open #1', 'Ban that account']);
    expect(await covered(world)).toEqual([]);
    await squad.changeMap();
    expect([...squad.bans.keys()]).toEqual([]);
  },
);

it('widens a ban to the other id of a claimed account, and lets no later claim free it', async () => {
  const world = await startWorld();
  const squad = await world.addSquad();
  for (const n of [1, 2]) {
    const cheater = await claimant(world, `cheater${n}`, steamId(n));
    await banWithClaims(world, cheater);
    await cheater.run('unlink');
  }
  await claimant(world, 'alt', eosId(2));
  for (const n of [1, 2]) squad.join(player(n));
  await world.owner.run('server test', { server: 'Narva' });
  await logged(world, /another member claims it/);
  await expect.poll(() => covered(world)).toEqual([eosId(1), steamId(1), steamId(2)]);
});

it('frees a claimed id when its owner proves it, and binds it when the banned member does', async () => {
  const { world, steam } = await startWorldWithSteam();
  const [troll, cheater] = [
    await claimant(world, 'troll', steamId(1)),
    await claimant(world, 'cheater', steamId(2)),
  ];
  await banWithClaims(world, troll);
  await world.moderator.press(await ban(world, cheater.mention), 'Ban without it');

  await verify(steam, world.guild.addMember('robin'), steamId(1));
  await verify(steam, cheater, steamId(2));
  await cheater.run('unlink');
  await verify(steam, world.guild.addMember('alt'), steamId(2));
  expect(await covered(world)).toEqual([steamId(2)]);

  await fillIn(world.moderator, await logged(world, /no longer covers/), 'Ban that account', {
    reason: 'An alt',
  });
  expect(await covered(world)).toEqual([steamId(1), steamId(2)]);
});

it("lists one Steam account for a seat, however many friends' EOS ids its holder claims", async () => {
  const world = await startWorld();
  const squad = await world.addSquad();
  const robin = await addHolder(world, 'robin', await roleGroup(world));
  for (const n of [1, 2, 3]) {
    await robin.run('link', { id: eosId(n) });
    await join(world, squad, player(n));
  }
  expect(await whitelisted(squad)).toEqual([eosId(1), steamId(1)]);
  await expect.poll(() => robin.dms.at(-1)?.plain).toMatch(new RegExp(`${eosId(3)}.*second account`));
});

it('gives a paired account to the earlier claim, and tells whoever loses a link', async () => {
  const world = await startWorld();
  const squad = await world.addSquad();
  const [robin, wren] = [await claimant(world, 'robin', eosId(1)), await claimant(world, 'wren', steamId(1))];
  await join(world, squad, player(1));
  expect(await me(robin)).toContain(steamId(1));
  await expect.poll(() => wren.dms.at(-1)?.plain).toMatch(/no longer linked to you.*linked first/);

  await world.owner.run('player unlink', { player: eosId(1) });
  await expect.poll(() => robin.dms.at(-1)?.plain).toContain('staff removed the link');
});

it("lets nobody use, or carry away, a claimed account's seat and seeding time", async () => {
  const world = await startWorld();
  const squad = await world.addSquad('Narva', { rcon: false });
  const role = await roleGroup(world);
  await world.owner.run('group limit', { group: 'Supporters', slots: 1 });
  await world.owner.run('group add', { group: 'Supporters', player: steamId(1) });
  await world.db.updateTable('players').set({ seedingSeconds: 600 }).where('discordId', 'is', null).execute();
  const troll = await addHolder(world, 'troll', role);
  for (const id of [eosId(2), steamId(1)]) await troll.run('link', { id });
  expect(await whitelisted(squad)).toEqual([steamId(1)]);

  await world.owner.run('group remove', { group: 'Supporters', player: troll.mention });
  await troll.run('unlink');
  await troll.run('link', { id: steamId(1) });
  const asked = await world.owner.run('player forget', { player: troll.mention });
  expect(asked.plain).toContain('It is unlinked and kept');
  await world.owner.press(asked, 'Confirm');
  expect(await whitelisted(squad)).toEqual([steamId(1)]);
  const seeders = world.db
    .selectFrom('players')
    .select(['discordId', 'seedingSeconds'])
    .where('seedingSeconds', '>', 0);
  expect(await seeders.execute()).toEqual([{ discordId: null, seedingSeconds: 600 }]);
  expect(await show(world.moderator, steamId(1))).toContain('linked to no member');
});

it("lists an account once with all its rights, whatever its claimant's group gives", async () => {
  const world = await startWorld();
  const squad = await world.addSquad('Narva', { rcon: false });
  await world.owner.run('group create', { name: 'Admins' });
  await world.owner.run('group permissions', { group: 'Admins', set: 'kick' });
  await world.owner.run('group add', { group: 'Admins', player: steamId(1) });
  const troll = await addHolder(world, 'troll', await roleGroup(world));
  await troll.run('link', { id: steamId(1) });
  await squad.changeMap();
  expect(squad.admins.get(steamId(1))?.sort()).toEqual(['kick', 'reserve']);

  await world.moderator.press(await ban(world, troll.mention), 'Ban without it');
  await squad.changeMap();
  expect(squad.admins.get(steamId(1))).toEqual(['kick']);
});

it('lifts no ban through a claim, in either direction, and spares no account from feeds', async () => {
  const world = await startWorld();
  const troll = world.guild.addMember('troll');
  await ban(world, troll.mention);
  await troll.run('link', { id: steamId(1) });
  expect((await world.moderator.run('unban', { player: steamId(1) })).plain).toContain('No active ban');

  await ban(world, 2);
  const friend = await claimant(world, 'friend', steamId(2));
  expect((await world.moderator.run('unban', { player: friend.mention })).buttons).toEqual(['Lift #2']);
  expect(await storedBans(world)).toMatchObject([{ status: 'active' }, { status: 'active' }]);
  expect((await world.moderator.run('feed exempt', { player: friend.mention })).plain).toContain(
    'only claimed',
  );
});

it("does not step a stranger up a ladder by a claimant's ban", async () => {
  const world = await startWorld();
  await world.owner.run('template set', { reason: 'Cheating', ladder: '1d, 7d' });
  const troll = await claimant(world, 'troll', steamId(1));
  await banWithClaims(world, troll);
  await world.moderator.run('unban', { player: troll.mention });
  await ban(world, 1);
  expect(hoursUntil(world, (await storedBans(world))[1]?.expiresAt)).toBe(24);
});

it("tells an account's owner when a former claimant's appeal ends its ban", async () => {
  const { world, steam } = await startWorldWithSteam();
  await ban(world, 1);
  const [wren, robin] = [await claimant(world, 'wren', steamId(1)), world.guild.addMember('robin')];
  await wren.submit(await wren.run('appeal'), { appeal: 'It was lag' });
  await verify(steam, robin, steamId(1));
  await fillIn(world.moderator, await logged(world, /It was lag/), 'Approve', { reason: 'So it was' });
  await expect.poll(() => robin.dms.at(-1)?.plain).toContain('was lifted');
});

it("lets no claimant use up an account's appeal, or read another member's ban", async () => {
  const { world, steam } = await startWorldWithSteam();
  await ban(world, 1);
  const troll = await claimant(world, 'troll', steamId(1));
  await troll.submit(await troll.run('appeal'), { appeal: 'I did it' });
  await fillIn(world.moderator, await logged(world, /not proved[\s\S]*I did it/), 'Reject', { reason: 'No' });
  const robin = world.guild.addMember('robin');
  await verify(steam, robin, steamId(1));
  await robin.submit(await robin.run('appeal'), { appeal: 'It was lag' });
  expect((await logged(world, /It was lag/))?.plain).not.toContain('not proved');

  const cheater = await claimant(world, 'cheater', steamId(2));
  await banWithClaims(world, cheater, { reason: 'A private matter' });
  await cheater.run('unlink');
  const linked = await troll.run('link', { id: steamId(2) });
  expect(linked.plain).toContain('A ban on another member covers this id');
  await delivered(world);
  expect(`${linked.plain} ${await me(troll)}`).not.toContain('A private matter');
  expect((await troll.run('appeal')).plain).toContain('no active ban');
});
