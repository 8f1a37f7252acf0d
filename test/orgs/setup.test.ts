import { expect, it } from 'vitest';
import { addStaff, auditActions } from '../bans/helpers.ts';
import { startWorld, steamId } from '../support/harness.ts';

it('shows what is left to set up, and refuses a channel that the bot cannot post in', async () => {
  const world = await startWorld({ setUp: false });
  const { owner, guild } = world;
  const left = async () => (await owner.run('setup')).plain.match(/⬜/g)?.length ?? 0;
  expect(await left()).toBe(5);

  const muted = await owner.run('setup', { 'log-channel': guild.addChannel('a', { botCanPost: false }) });
  expect(muted.plain).toMatch(/Nothing was changed.*log channel.*Send Messages/);
  const hidden = guild.addChannel('b', { botCanView: false });
  expect((await owner.run('setup', { 'log-channel': world.log, 'link-channel': hidden })).plain).toMatch(
    /link channel.*View Channel/,
  );
  expect(await left()).toBe(5);

  const done = await owner.run('setup', {
    'log-channel': world.log,
    'link-channel': world.linkChannel,
    'appeal-wait': 1,
  });
  expect(done.plain).toMatch(/Add a game server[\s\S]*waits 1 day\./);
  await world.addSquad();
  await addStaff(world, 'moderator');
  await owner.run('group create', { name: 'Supporters' });
  await owner.run('group-link', { role: guild.addRole('Supporter'), group: 'Supporters' });
  expect(await left()).toBe(0);
});

it('gives each level its own commands, in /help and in fact', async () => {
  const world = await startWorld();
  const steps = [
    ['appeal', {}],
    ['bans', {}],
    ['resync', {}],
    ['setup', {}],
    ['org toggle', {}],
  ] as const;
  const admin = world.guild.addMember('host', { id: world.discord.ownerId });
  const people = [
    world.guild.addMember('robin'),
    await addStaff(world, 'viewer'),
    world.moderator,
    await addStaff(world, 'manager'),
    world.owner,
    admin,
  ];

  for (const [rank, member] of people.entries()) {
    const help = (await member.run('help')).plain;
    for (const [needed, [command, options]] of steps.entries()) {
      const shown = new RegExp(
        `\`/${command.includes(' ') ? command.replace(' ', '`.*') : `${command}\``}`,
      ).test(help);
      const refused = /You need the|Only the owner/.test((await member.run(command, options)).plain);
      expect({ rank, command, shown, refused }).toEqual({
        rank,
        command,
        shown: rank >= needed,
        refused: rank < needed,
      });
    }
  }
});

it('refuses a plain member every staff command, and suggests them nothing', async () => {
  const world = await startWorld();
  await world.addSquad();
  const robin = world.guild.addMember('robin');
  const [player, server] = [steamId(1), 'Narva'];
  const before = await auditActions(world);
  const attempts = {
    ban: { player, reason: 'x' },
    unban: { player },
    bans: {},
    resync: { player },
    appeals: {},
    audit: {},
    status: {},
    setup: { 'log-channel': world.guild.general },
    'template set': { reason: 'x', ladder: '1d' },
    'template delete': { reason: 'x' },
    'template list': {},
    'staff set': { level: 'viewer', user: robin },
    'staff remove': { user: world.moderator },
    'staff list': {},
    'server add': { name: 'x', game: 'squad' },
    'server edit': { server, name: 'x' },
    'server remove': { server },
    'server list': {},
    'server test': { server },
    'server urls': { server },
    'server rotate': { server },
    'org show': {},
    'org rename': { name: 'x' },
    'org delete': {},
    'org transfer': { user: robin },
    'org add-manager': { user: robin },
    'org remove-manager': { user: robin },
  };

  for (const [command, options] of Object.entries(attempts))
    expect((await robin.run(command, options)).plain, command).toMatch(/^❌ (You need the|Only the owner)/);
  expect(await robin.autocomplete('ban', {}, 'scope')).toEqual([]);
  expect(await auditActions(world)).toEqual(before);
  expect(world.guild.general.messages).toEqual([]);
});

it('gives levels by role or by user, and leaves managers to the owner', async () => {
  const world = await startWorld();
  const role = world.guild.addRole('Mods');
  const robin = world.guild.addMember('robin');
  const admin = world.guild.addMember('admin', {
    roles: [world.guild.addRole('Admins', { administrator: true })],
  });
  const manager = await addStaff(world, 'manager');
  const level = async () => /\*\*(.+?)\*\*/.exec((await robin.run('help')).plain)?.[1];

  expect((await admin.run('staff set', { level: 'viewer' })).plain).toContain('a role or a user');
  expect((await admin.run('staff set', { level: 'manager', user: robin })).plain).toContain('Only the owner');
  expect((await admin.run('staff set', { level: 'viewer', user: manager })).plain).toContain(
    'Only the owner',
  );
  expect((await admin.run('staff remove', { user: manager })).plain).toContain('Only the owner');
  expect((await admin.run('staff set', { level: 'viewer', role: world.guild.everyone })).buttons).toContain(
    'Confirm',
  );

  await admin.run('staff set', { level: 'moderator', role });
  await admin.run('staff set', { level: 'viewer', user: robin });
  expect(await level()).toBe('viewer');
  robin.addRole(role);
  expect(await level()).toBe('moderator');
  expect((await robin.run('staff list')).plain).toContain(`**Viewers**: ${robin.mention}`);
  await expect
    .poll(() => world.db.selectFrom('players').select('roleIds').execute())
    .toContainEqual({ roleIds: [role.id] });
  expect((await admin.run('staff remove', { user: robin })).plain).toContain(
    'still have the **moderator** level',
  );
  robin.removeRole(role);
  expect(await level()).toBe('member');
});

it('serves only the guilds in ALLOWED_GUILD_IDS', async () => {
  const world = await startWorld();
  await world.restart(() => {
    world.env.ALLOWED_GUILD_IDS = world.guild.id;
  });
  const other = world.discord.addGuild({ name: 'Strangers' });

  expect((await other.owner.run('setup')).plain).toContain('ALLOWED_GUILD_IDS');
  expect((await world.owner.run('setup')).plain).toContain('Night Owls');
  expect(await world.db.selectFrom('orgs').select('name').execute()).toEqual([{ name: 'Night Owls' }]);
});
