import { expect, it } from 'vitest';
import type { Actor } from '../../src/access/actor.ts';
import { addMember } from '../../src/whitelist/groups/manual.ts';
import type { Member } from '../support/discord/index.ts';
import { startWorld, steamId } from '../support/harness.ts';
import { actorOf, adminsFile, makeGroup, remoteList } from './helpers.ts';

const group = 'Clan';

it('lets each level and group right do its own part, and no more', async () => {
  const world = await startWorld();
  const { owner, guild } = world;
  const { url } = await remoteList(adminsFile({ Friends: [50] }));
  const names = ['member', 'viewer', 'members', 'moderators', 'import', 'owner', 'manager'];
  const people = Object.fromEntries(names.map((name) => [name, guild.addMember(`the-${name}`)])) as Record<
    string,
    Member
  >;
  const helper = guild.addMember('helper');
  await makeGroup(owner, group);
  await makeGroup(owner, 'Other');
  await owner.run('tag create', { name: 'Clans' });
  for (const [name, user] of Object.entries(people)) {
    if (name === 'viewer' || name === 'manager') await owner.run('staff set', { level: name, user });
    else if (name === 'owner') await owner.run('group transfer', { group, user });
    else if (name !== 'member') await owner.run('group moderator', { group, user, [name]: true });
  }
  people.moderator = world.moderator;

  const table = [
    ['group show', { group }, 'viewer members moderators import owner manager moderator'],
    ['group add', { group, player: steamId(1) }, 'members owner manager'],
    ['group remove', { group, player: steamId(2) }, 'members owner manager'],
    ['group moderator', { group, user: helper, moderators: true }, 'moderators owner manager'],
    ['group import', { group, url }, 'import owner manager'],
    ['group import', { group, stop: true }, 'import owner manager'],
    ['group note', { group, note: 'Hello' }, 'owner manager'],
    ['group rename', { group, name: group }, 'owner manager'],
    ['group transfer', { group, user: people.owner as Member }, 'owner manager'],
    ['group add', { group: 'Other', player: steamId(1) }, 'manager'],
    ['group create', { name: 'New' }, 'manager'],
    ['group permissions', { group, set: 'reserve kick' }, 'manager'],
    ['group limit', { group, slots: 99 }, 'manager'],
    ['group scope', { group }, 'manager'],
    ['group tag', { group, tag: 'Clans' }, 'manager'],
    ['group toggle', { group }, 'manager'],
    ['group delete', { group }, 'manager'],
    ['group-link', { group, role: guild.addRole('Clan') }, 'manager'],
    ['tag create', { name: 'New' }, 'manager'],
    ['tag rename', { tag: 'Clans', name: 'Clans' }, 'manager'],
    ['tag delete', { tag: 'Clans' }, 'manager'],
    ['tag list', {}, 'viewer manager moderator'],
  ] as const;
  for (const [command, options, expected] of table) {
    const allowed = [];
    for (const [name, person] of Object.entries(people)) {
      if (!/^❌.*you need the/i.test((await person.run(command, options)).plain)) allowed.push(name);
    }
    expect(allowed.join(' '), command).toBe(expected);
  }
});

it('keeps moderators from the owner and from rights that they lack', async () => {
  const { owner, guild } = await startWorld();
  const [leader, deputy, friend] = [
    guild.addMember('leader'),
    guild.addMember('deputy'),
    guild.addMember('friend'),
  ];
  await makeGroup(owner, group);
  await owner.run('group transfer', { group, user: leader });
  await leader.run('group add', { group, player: leader.mention });
  await leader.run('group moderator', { group, user: deputy, members: true, moderators: true });

  for (const user of [friend, deputy]) {
    expect((await deputy.run('group moderator', { group, user, import: true })).plain).toMatch(
      /you lack import/,
    );
  }
  expect((await deputy.run('group moderator', { group, user: friend })).plain).toMatch(
    /may add and remove members\./,
  );
  expect((await deputy.run('group moderator', { group, user: leader, remove: true })).plain).toMatch(
    /^❌ They own/,
  );
  expect((await deputy.run('group remove', { group, player: leader.mention })).plain).toMatch(
    /only a manager/,
  );

  await deputy.run('group moderator', { group, user: friend, remove: true });
  expect((await friend.run('group show', { group })).plain).toMatch(/^❌/);
  await leader.press(await leader.run('group transfer', { group, user: deputy }), 'Confirm');
  expect((await leader.run('group show', { group })).plain).toMatch(/^❌/);
  expect((await deputy.run('group show', { group })).plain).not.toContain('Moderators');
});

it("gives an API key none of its maker's group rights", async () => {
  const world = await startWorld();
  await makeGroup(world.owner, group);
  const { orgId, id } = await actorOf(world, world.owner);
  const key: Actor = {
    source: 'rest',
    orgId,
    id,
    address: null,
    key: { id, name: 'site', level: 'moderator' },
  };
  await expect(addMember(world.bot.app, key, { group, player: steamId(1) })).rejects.toMatchObject({
    code: 'forbidden',
  });
});

it('asks before non-staff could hand out more than reserve, whichever comes first', async () => {
  const { owner, guild, db } = await startWorld();
  const user = guild.addMember('robin');
  const { url } = await remoteList(adminsFile({ Friends: [1] }));
  const openings = [
    ['group import', { url }, /whoever edits the remote list/],
    ['group moderator', { user }, /moderators/],
    ['group transfer', { user }, /owner who is not a manager/],
    ['group-link', { role: guild.everyone }, /@everyone/],
  ] as const;
  const changes = async () =>
    (await db.selectFrom('audit').select('id').where('source', '=', 'discord').execute()).length;

  for (const [index, [command, options, who]] of openings.entries()) {
    const open = (name: string) => owner.run(command, { group: name, ...options });
    const raise = (name: string) => owner.run('group permissions', { group: name, set: 'reserve, ban' });
    for (const [name, first, second] of [
      [`A${index}`, open, raise],
      [`B${index}`, raise, open],
    ] as const) {
      await owner.run('group create', { name });
      expect((await first(name)).plain).toMatch(/^✅/);
      const before = await changes();
      const asked = await second(name);
      expect(asked.plain).toMatch(who);
      expect(asked.plain).toMatch(/^⚠️.*would grant ban/);
      expect(await changes()).toBe(before);
      expect((await owner.press(asked, 'Confirm')).plain).toMatch(/^✅/);
    }
  }

  const picked = await owner.select(await owner.run('group permissions', { group: 'A0' }), ['ban', 'kick']);
  expect(picked.plain).toMatch(/would grant kick in game/);
  expect((await owner.press(picked, 'Confirm')).plain).toMatch(/now grants kick, ban/);
  expect((await owner.run('group permissions', { group: 'A0', set: 'kick' })).plain).toMatch(/^✅/);
});
