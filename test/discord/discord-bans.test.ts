import { PermissionFlagsBits as Flags } from 'discord.js';
import { expect, it } from 'vitest';
import {
  addLinked,
  addStaff,
  auditActions,
  ban,
  delivered,
  fillIn,
  logged,
  storedBans,
} from '../bans/helpers.ts';
import { tablesHolding } from '../linking/helpers.ts';
import { HOUR, startWorld, steamId } from '../support/harness.ts';

async function community(mode?: string) {
  const world = await startWorld();
  if (mode) await world.owner.run('setup', { 'discord-bans': mode });
  const listed = world.db.selectFrom('orgs').select('discordBansListed');
  await expect.poll(() => listed.execute()).toEqual([{ discordBansListed: true }]);
  const statuses = async () => (await storedBans(world)).map(({ status }) => status);
  const seen = (count: number) =>
    expect.poll(() => world.db.selectFrom('seenDiscordBans').select('banId').execute()).toHaveLength(count);
  return { world, guild: world.guild, statuses, seen };
}

it('says what a member who was banned in Discord still holds, and bans them everywhere at a press', async () => {
  const { world, guild, statuses } = await community();
  const robin = await addLinked(world, 'robin', 1);
  await world.owner.run('group create', { name: 'Admins' });
  await world.owner.run('group permissions', { group: 'Admins', set: 'kick,ban,reserve' });
  await world.owner.run('group add', { group: 'Admins', player: robin.mention });
  guild.ban(robin, '@everyone **spam**');
  const post = await logged(world, /was banned in Discord, but not/);
  expect(post?.plain).toMatch(/Admins.*kick, ban, reserve/);
  expect(post?.plain).toContain(steamId(1));
  expect(await statuses()).toEqual([]);

  await fillIn(world.moderator, post, 'Ban everywhere', { reason: 'Spam' });
  expect(await storedBans(world)).toMatchObject([
    { identifierValue: robin.id, createdById: world.moderator.id },
  ]);
});

it('mirrors a ban onto the servers, and lifts it with the unban', async () => {
  const { world, guild, statuses } = await community('mirror');
  const game = await world.addSevenDays();
  const robin = await addLinked(world, 'robin', 1);
  guild.ban(robin, 'Reported by Sam');
  await expect.poll(() => game.bans.size).toBe(1);
  expect(await storedBans(world)).toMatchObject([
    { reason: 'Banned from the Discord server', note: 'Reason in Discord: Reported by Sam' },
  ]);
  guild.unban(robin);
  await expect.poll(() => game.bans.size).toBe(0);
  expect(await statuses()).toEqual(['lifted']);
});

it('does nothing when off, nor later about the bans from that time', async () => {
  const { world, guild, statuses, seen } = await community('off');
  guild.ban(guild.addMember('robin'));
  await seen(1);
  await world.owner.run('setup', { 'discord-bans': 'mirror' });
  const sam = guild.addMember('sam');
  await world.restart(() => guild.ban(sam));
  await seen(2);
  expect(await statuses()).toEqual(['active']);
  expect(await auditActions(world, 'discord_ban')).toHaveLength(1);
});

it('leaves alone the bans that Discord had before the first listing', async () => {
  const { world, guild, statuses, seen } = await community('mirror');
  const old = guild.addMembers(1_100);
  await world.db.updateTable('orgs').set({ discordBansListed: false }).execute();
  await world.restart(() => {
    for (const member of old) guild.ban(member);
  });
  await seen(1_100);
  expect(await statuses()).toEqual([]);
});

it('never echoes our own ban, even one that we did not hear Discord accept', async () => {
  const { world, guild, seen } = await community('mirror');
  const [robin, sam, marker] = [guild.addMember('robin'), guild.addMember('sam'), guild.addMember('marker')];
  await ban(world, robin.mention, { discord: true });
  await delivered(world);
  await world.restart(() => {
    guild.ban(sam, 'Gatehouse ban #2: Cheating');
    guild.ban(marker);
  });
  await seen(1);
  expect((await storedBans(world)).map(({ identifierValue }) => identifierValue)).toEqual([
    robin.id,
    marker.id,
  ]);
});

it('catches up with a ban and an unban that it missed, once', async () => {
  const { world, guild, statuses } = await community('mirror');
  const [robin, sam] = [guild.addMember('robin'), guild.addMember('sam')];
  guild.ban(robin);
  await expect.poll(statuses).toEqual(['active']);
  await world.restart(() => {
    guild.unban(robin);
    guild.ban(sam);
  });
  await expect.poll(statuses).toEqual(['lifted', 'active']);

  await world.moderator.run('unban', { player: sam.mention });
  const marker = guild.addMember('marker');
  await world.restart(() => guild.ban(marker));
  await expect.poll(statuses).toEqual(['lifted', 'lifted', 'active']);
  expect(guild.bans.has(sam.id)).toBe(true);
});

it('keeps a mirrored ban that staff have edited', async () => {
  const { world, guild, statuses } = await community('mirror');
  const robin = guild.addMember('robin');
  guild.ban(robin);
  const card = await world.moderator.press(await logged(world, /is banned everywhere/), 'Open');
  await fillIn(world.moderator, card, 'Edit', { duration: '30d' });
  guild.unban(robin);
  await logged(world, /Ban #1 stays, because staff/);
  expect(await statuses()).toEqual(['active']);
});

it('asks instead of mirroring for staff, even once the ban has ended their level', async () => {
  const { world, guild, statuses, seen } = await community('mirror');
  const role = guild.addRole('Managers');
  await world.owner.run('staff set', { level: 'manager', role });
  const [named, byRole] = [await addStaff(world, 'manager'), guild.addMember('byRole', { roles: [role] })];
  const roleIds = world.db.selectFrom('players').select('roleIds').where('discordId', '=', byRole.id);
  await expect.poll(() => roleIds.execute()).toEqual([{ roleIds: [role.id] }]);
  const slow = world.discord.hold(/GET \/guilds\/\d+\/bans\/\d+/);
  guild.ban(named);
  guild.ban(byRole);
  await logged(world, /has left this Discord/);
  await expect.poll(() => roleIds.execute()).toEqual([{ roleIds: [] }]);
  slow.release();
  await seen(2);
  await logged(world, /not mirrored, because they are staff/);
  expect(await statuses()).toEqual([]);
});

it('leaves a freshly claimed id for staff to decide', async () => {
  const { world, guild } = await community('mirror');
  const alt = guild.addMember('alt');
  await alt.run('link', { id: steamId(1) });
  guild.ban(alt);
  const post = await logged(world, /leaves out.*only claimed/);
  const covered = world.db.selectFrom('banIdentifiers').select('value').where('removed', '=', false);
  expect(await covered.execute()).toEqual([]);
  await fillIn(world.moderator, post, 'Ban ', { reason: 'It is theirs' });
  expect(await covered.execute()).toEqual([{ value: steamId(1) }]);
});

it('mirrors no more in a minute than a moderator could ban', async () => {
  const { guild, statuses, seen } = await community('mirror');
  for (const member of guild.addMembers(22)) guild.ban(member);
  await seen(22);
  expect(await statuses()).toHaveLength(20);
});

it('says once that it cannot read the bans', async () => {
  const { world, guild, statuses } = await community('mirror');
  const [robin, allowed] = [guild.addMember('robin'), guild.botPermissions];
  await world.restart(() => {
    guild.botPermissions = allowed & ~Flags.BanMembers;
    guild.ban(robin);
  });
  await logged(world, /cannot read this Discord's bans.*Ban Members/);
  await world.advance(HOUR);
  guild.botPermissions = allowed;
  await expect.poll(statuses).toEqual(['active']);
  expect(await auditActions(world, 'discord_bans_unreadable')).toHaveLength(1);
});

it('forgets someone who is banned in Discord, and does not report them again', async () => {
  const { world, guild, seen } = await community();
  const [robin, marker] = [await addLinked(world, 'robin', 1), guild.addMember('marker')];
  guild.ban(robin, 'Spam');
  await logged(world, /was banned in Discord/);
  await world.owner.press(await world.owner.run('player forget', { player: robin.mention }), 'Confirm');
  await world.restart(() => guild.ban(marker));
  await seen(2);
  expect(await tablesHolding(world, [robin.id])).toEqual([]);
});
