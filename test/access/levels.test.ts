import { expect, it } from 'vitest';
import { registry } from '../../commands/index.ts';
import { runnable } from '../../src/discord/command.ts';
import { eosId, startWorld, steamId } from '../support/harness.ts';
import { runConfirmed } from './helpers.ts';

// Who may do each thing, written out here and not read from the product.
const OWNERS = ['owner', 'instance admin'];
const MANAGERS = ['manager', 'administrator', ...OWNERS];
const MODERATORS = ['moderator', ...MANAGERS];
const VIEWERS = ['viewer', ...MODERATORS];
const GROUP_OWNERS = ['group owner', ...MANAGERS];
const GROUP_STAFF = ['members right', 'moderators right', 'import right', 'group owner'];
const EVERYONE = ['member', ...GROUP_STAFF, ...VIEWERS];

const REFUSED = /^❌ (You need the |Only the owner )/;
const player = steamId(1);
const group = 'Clan';
const server = 'Narva';

type Fixture = Awaited<ReturnType<typeof community>>;
type Row = [allowed: string[], options?: object | ((fixture: Fixture) => object)];

const COMMANDS: Record<string, Row> = {
  help: [EVERYONE],
  link: [EVERYONE],
  unlink: [EVERYONE],
  me: [EVERYONE],
  appeal: [EVERYONE],
  'seeding show': [EVERYONE],

  bans: [VIEWERS],
  appeals: [VIEWERS],
  audit: [VIEWERS],
  status: [VIEWERS],
  'list-groups': [VIEWERS],
  'org show': [VIEWERS],
  'player list': [VIEWERS],
  'player show': [VIEWERS, { player }],
  'feed list': [VIEWERS],
  'server list': [VIEWERS],
  'staff list': [VIEWERS],
  'tag list': [VIEWERS],
  'template list': [VIEWERS],
  'watch list': [VIEWERS],

  ban: [MODERATORS, { player: steamId(2), reason: 'Cheating' }],
  unban: [MODERATORS, { player: steamId(2) }],
  resync: [MODERATORS],
  kick: [MODERATORS, { player: steamId(2), reason: 'Spam' }],
  warn: [MODERATORS, { player: steamId(2), reason: 'Spam' }],
  'watch add': [MODERATORS, { player: steamId(2) }],
  'watch remove': [MODERATORS, { player: steamId(2) }],
  'player note': [MODERATORS, { player, note: 'Watch them' }],
  'feed exempt': [MODERATORS, { player }],
  'server test': [MODERATORS, { server }],

  dashboard: [[...GROUP_STAFF, ...VIEWERS]],
  'group show': [[...GROUP_STAFF, ...VIEWERS], { group }],
  'group add': [['members right', ...GROUP_OWNERS], { group, player: steamId(3) }],
  'group remove': [['members right', ...GROUP_OWNERS], { group, player: steamId(3) }],
  'group moderator': [
    ['moderators right', ...GROUP_OWNERS],
    ({ bystander }) => ({ group, user: bystander, moderators: true, members: false }),
  ],
  'group import': [['import right', ...GROUP_OWNERS], { group }],
  'group rename': [GROUP_OWNERS, { group, name: group }],
  'group note': [GROUP_OWNERS, { group, note: 'Ours' }],
  'group transfer': [GROUP_OWNERS, ({ people }) => ({ group, user: people['group owner'] })],

  'group create': [MANAGERS, { name: 'Another' }],
  'group permissions': [MANAGERS, { group, set: 'reserve' }],
  'group limit': [MANAGERS, { group, slots: 50 }],
  'group tag': [MANAGERS, { group, tag: 'Allies' }],
  'group scope': [MANAGERS, { group, scope: 'SQUAD' }],
  'group toggle': [MANAGERS, { group }],
  'group delete': [MANAGERS, { group }],
  'group-link': [MANAGERS, ({ role }) => ({ group, role })],
  'group-unlink': [MANAGERS, ({ role }) => ({ group, role })],
  'tag create': [MANAGERS, { name: 'Friends' }],
  'tag rename': [MANAGERS, { tag: 'Allies', name: 'Allies' }],
  'tag delete': [MANAGERS, { tag: 'Allies' }],
  'template set': [MANAGERS, { reason: 'Spam', ladder: '1d' }],
  'template delete': [MANAGERS, { reason: 'Spam' }],
  'player link': [MANAGERS, ({ bystander }) => ({ user: bystander, id: steamId(4) })],
  'player unlink': [MANAGERS, { player: steamId(4) }],
  'player forget': [MANAGERS, { player }],
  import: [MANAGERS, { file: { name: 'ids.txt', data: Buffer.from(steamId(5)) } }],
  export: [MANAGERS, { what: 'bans' }],
  'feed add': [MANAGERS, ({ world }) => ({ name: 'Theirs', url: `${world.url}/nothing` })],
  'feed remove': [MANAGERS, { feed: 'Theirs' }],
  'feed adopt': [MANAGERS, { feed: 'Theirs' }],
  'feed publish': [MANAGERS],
  'apikey create': [MANAGERS, { name: 'site', level: 'viewer' }],
  'apikey list': [MANAGERS],
  'apikey revoke': [MANAGERS, { name: 'site' }],
  'server add': [MANAGERS, { name: 'Second', game: 'squad' }],
  'server edit': [MANAGERS, { server, scopes: 'EU' }],
  'server remove': [MANAGERS, { server }],
  'server urls': [MANAGERS, { server }],
  'server rotate': [MANAGERS, { server }],
  'server whitelist': [MANAGERS, { server, mode: 'reserved' }],
  'seeding set': [MANAGERS, { group, below: 10, playtime: '1h', reward: '1d' }],
  'seeding off': [MANAGERS],
  'staff set': [MANAGERS, ({ bystander }) => ({ level: 'viewer', user: bystander })],
  'staff remove': [MANAGERS, ({ bystander }) => ({ user: bystander })],
  setup: [MANAGERS, { 'appeal-wait': 3 }],

  'org rename': [OWNERS, { name: 'Owls' }],
  'org toggle': [OWNERS],
  'org transfer': [OWNERS, ({ people }) => ({ user: people.manager })],
  'org delete': [OWNERS],
  'org add-manager': [OWNERS, ({ bystander }) => ({ user: bystander })],
  'org remove-manager': [OWNERS, ({ bystander }) => ({ user: bystander })],
};

const MENUS: Record<string, [allowed: string[], target: (fixture: Fixture) => object]> = {
  Ban: [MODERATORS, ({ bystander }) => bystander],
  'Delete and log': [MODERATORS, ({ bystander, world }) => bystander.say(world.guild.general, 'spam')],
};

/** Each is pressed on a real message that someone who may was given. */
const BUTTONS: Record<string, [allowed: string[], message: string, labelOrValues: string | string[]]> = {
  link: [EVERYONE, 'linkPanel', 'Link'],
  'link-type': [EVERYONE, 'linkChoices', 'Type'],
  appeal: [EVERYONE, 'ownBan', 'Appeal'],
  'player-show': [VIEWERS, 'players', []],
  'ban-show': [VIEWERS, 'appeal', 'Open'],
  'ban-history': [VIEWERS, 'ban', 'History'],
  'appeal-show': [VIEWERS, 'appeals', []],
  'player-history': [VIEWERS, 'warned', 'Full history'],
  kick: [MODERATORS, 'watched', 'Kick'],
  'ban-mistake': [MODERATORS, 'lifted', 'Mark as mistake'],
  'ban-no-mistake': [MODERATORS, 'mistaken', 'Count it again'],
  'ban-edit': [MODERATORS, 'ban', 'Edit'],
  'ban-resync': [MODERATORS, 'ban', 'Resync'],
  'ban-lift': [MODERATORS, 'ban', 'Unban'],
  'ban-take-off': [MODERATORS, 'ban', []],
  'ban-everywhere': [MODERATORS, 'inGame', 'Ban everywhere'],
  'lift-in-game': [MODERATORS, 'offer', 'Lift the in-game ban'],
  'appeal-decide': [MODERATORS, 'appeal', 'Approve'],
  'server-retry': [MODERATORS, 'alert', 'Retry'],
  'group-permissions': [MANAGERS, 'permissions', ['reserve']],
  'import-undo': [MANAGERS, 'imported', 'Undo'],
  'import-confirm': [MANAGERS, 'preview', 'Confirm'],
  'import-cancel': [MANAGERS, 'otherPreview', 'Cancel'],
};

async function community() {
  const world = await startWorld();
  const { guild, owner } = world;
  const staffRole = guild.addRole('Viewers');
  const people = {
    ...Object.fromEntries(
      ['member', 'manager', ...GROUP_STAFF].map((name) => [name, guild.addMember(name.replace(' ', '-'))]),
    ),
    viewer: guild.addMember('viewer', { roles: [staffRole] }),
    moderator: world.moderator,
    administrator: guild.addMember('administrator', {
      roles: [guild.addRole('Admins', { administrator: true })],
    }),
    owner,
    'instance admin': guild.addMember('operator', { id: world.discord.ownerId }),
  };
  await owner.run('staff set', { level: 'viewer', role: staffRole });
  await owner.run('staff set', { level: 'manager', user: people.manager });
  await owner.run('group create', { name: group });
  await owner.run('tag create', { name: 'Allies' });
  for (const right of ['members', 'moderators', 'import']) {
    await owner.run('group moderator', {
      group,
      user: people[`${right} right`],
      members: false,
      [right]: true,
    });
  }
  const transfer = await owner.run('group transfer', { group, user: people['group owner'] });
  if (transfer.buttons.includes('Confirm')) await owner.press(transfer, 'Confirm');
  const squad = await world.addSquad(server);
  squad.join({ name: 'Seen', steam: player, eos: eosId(1) });
  await owner.run('server test', { server });
  return { world, people, bystander: guild.addMember('bystander'), role: guild.addRole('Supporter') };
}

/** Those who may not go first, and must leave no trace. */
async function expectAllowed({ world, people }: Fixture, what: string, allowed: string[], attempt) {
  const madeByPeople = () =>
    world.db.selectFrom('audit').select('id').where('actorId', 'is not', null).orderBy('id').execute();
  const before = await madeByPeople();
  for (const name of EVERYONE.filter((each) => !allowed.includes(each))) {
    expect((await attempt(people[name])).plain, `${name}: ${what}`).toMatch(REFUSED);
  }
  expect(await madeByPeople(), what).toEqual(before);
  for (const name of allowed)
    expect((await attempt(people[name])).plain, `${name}: ${what}`).not.toMatch(REFUSED);
}

it('has a row for every command, menu and button', () => {
  expect([...Object.keys(COMMANDS), ...Object.keys(MENUS)].sort()).toEqual(
    [...runnable(registry).keys()].sort(),
  );
  expect(Object.keys(BUTTONS).sort()).toEqual(registry.actions.map(({ id }) => id).sort());
});

it('lets exactly the right levels and group rights run each command', async () => {
  const fixture = await community();
  for (const [name, [allowed, options = {}]] of Object.entries(COMMANDS)) {
    const values = typeof options === 'function' ? options(fixture) : options;
    await expectAllowed(fixture, `/${name}`, allowed, (member) => member.run(name, values));
  }
  for (const [name, [allowed, target]] of Object.entries(MENUS)) {
    await expectAllowed(fixture, name, allowed, (member) => member.contextMenu(name, target(fixture)));
  }
}, 240_000);

it('checks the level of whoever presses a button, or submits its modal', async () => {
  const fixture = await community();
  const { world, bystander } = fixture;
  const { owner, log } = world;
  const posted = async (label: string) => {
    const find = () => log.messages.find(({ buttons }) => buttons.some((each) => each.startsWith(label)));
    await expect.poll(find).toBeDefined();
    return find();
  };
  const previewOf = (n: number) =>
    owner.run('import', { file: { name: 'ids.txt', data: Buffer.from(steamId(n)) } });
  const seven = await world.addSevenDays();
  seven.console(`ban add Steam_${steamId(7)} 1 years "Duping"`);
  await bystander.run('link', { id: steamId(6) });
  const ban = await runConfirmed(owner, 'ban', { player: bystander.mention, reason: 'Cheating' });
  await bystander.submit(await bystander.run('appeal'), { appeal: 'Sorry' });
  const inGame = await posted('Ban everywhere');
  const offer = await owner.run('unban', { player: steamId(7) });
  await owner.run('warn', { player, reason: 'Spam' });
  await owner.run('watch add', { player: steamId(11) });
  seven.join({ name: 'Suspect', steam: steamId(11), eos: eosId(11) });
  const watched = await posted('Kick');
  const liftedBan = async (n: number, mistake: boolean) => {
    const card = await owner.run('ban', { player: steamId(n), reason: 'Cheating' });
    await owner.run('unban', { player: steamId(n), mistake });
    return owner.press(card, 'Resync');
  };
  await seven.down();
  await owner.press(await previewOf(8), 'Confirm');
  await expect.poll(() => bystander.dms).not.toEqual([]);
  const messages = {
    ban,
    inGame,
    offer,
    watched,
    warned: await owner.run('player show', { player }),
    lifted: await liftedBan(12, false),
    mistaken: await liftedBan(13, true),
    linkPanel: world.linkChannel.messages[0],
    linkChoices: await owner.run('link'),
    ownBan: await bystander.run('link', { id: steamId(6) }),
    players: await owner.run('player list'),
    appeal: await posted('Approve'),
    appeals: await owner.run('appeals'),
    alert: await posted('Retry'),
    permissions: await owner.run('group permissions', { group }),
    imported: await posted('Undo'),
    preview: await previewOf(9),
    otherPreview: await previewOf(10),
  };

  for (const [id, [allowed, source, how]] of Object.entries(BUTTONS)) {
    const message = messages[source];
    const menu = message.components.flatMap((row) => row.components).find((each) => each.options);
    const press = (member) =>
      Array.isArray(how)
        ? member.select(message, how.length > 0 ? how : [menu.options[0].value])
        : member.press(message, how);
    // A press can take its own button away, so only the lowest who may is sure to find it.
    const stillThere = () => JSON.stringify(message.components).includes(`"${id}`);
    expect(stillThere(), id).toBe(true);
    await expectAllowed(fixture, id, allowed, (member) => (stillThere() ? press(member) : { plain: '' }));
  }
  for (const [message, label] of [
    [ban, 'Edit'],
    [ban, 'Unban'],
    [inGame, 'Ban everywhere'],
    [messages.appeal, 'Approve'],
  ]) {
    const user = fixture.people.viewer;
    await owner.run('staff set', { level: 'moderator', user });
    const form = await user.press(message, label);
    await owner.run('staff set', { level: 'viewer', user });
    expect((await user.submit(form, { reason: 'Mine now' })).plain, label).toMatch(REFUSED);
  }
}, 240_000);

it('suggests nothing of the community to a plain member', async () => {
  const { world, people } = await community();
  await world.owner.run('template set', { reason: 'Spam', ladder: '1d' });
  const suggested = { member: new Set(), manager: new Set() };
  for (const [name, command] of runnable(registry)) {
    for (const [option, { reader }] of Object.entries(command.options)) {
      for (const who of reader ? ['member', 'manager'] : []) {
        for (const { value } of await people[who].autocomplete(name, {}, option)) suggested[who].add(value);
      }
    }
  }
  const ours = [player, group, server, 'NARVA', 'Allies', 'Spam'];
  expect(ours.filter((value) => suggested.manager.has(value))).toEqual(ours);
  expect(ours.filter((value) => suggested.member.has(value))).toEqual([]);
});
