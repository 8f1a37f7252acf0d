import { PermissionFlagsBits as Flags } from 'discord.js';
import { sql } from 'kysely';
import { describe, expect, it } from 'vitest';
import { addLinked, auditActions, ban, delivered, logged } from '../../bans/helpers.ts';
import { tablesHolding } from '../../linking/helpers.ts';
import type { Member } from '../../support/discord/index.ts';
import { DAY, HOUR, MINUTE, SECOND, startWorld, steamId } from '../../support/harness.ts';
import { importFile, upload } from '../../transfer/support.ts';

async function community() {
  const world = await startWorld({ allowErrors: /Server Members intent is off/ });
  const [linked, banned] = [world.guild.addRole('Linked'), world.guild.addRole('Banned')];
  await world.owner.run('setup', { 'linked-role': linked, 'banned-role': banned });
  const names = (member: Member) =>
    member.roles
      .slice(1)
      .map(({ name }) => name)
      .sort();
  const holds = (member: Member, ...roles: string[]) => expect.poll(() => names(member)).toEqual(roles);
  const requests = () =>
    world.discord.requests.filter((request) => /members\/\d+\/roles/.test(JSON.stringify(request))).length;
  let markers = 0;
  /** Links one more member and waits for their role, by when every earlier change has been acted on. */
  const settled = async () => {
    markers += 1;
    await holds(await addLinked(world, `marker${markers}`, 900 + markers), 'Linked');
    await delivered(world);
  };
  const proved = async (name: string, n: number) => {
    const member = world.guild.addMember(name);
    const reply = await world.owner.run('player link', { user: member, id: steamId(n), verified: true });
    if (reply.buttons.some((label) => label.startsWith('Confirm'))) await world.owner.press(reply, 'Confirm');
    return member;
  };
  return { world, linked, banned, names, holds, requests, settled, proved };
}

describe('the linked role', () => {
  it('follows linking, losing the link, requiring proof and unlinking', async () => {
    const { world, holds, proved } = await community();
    const [robin, sam] = [await addLinked(world, 'robin', 1), await addLinked(world, 'sam', 2)];
    await holds(robin, 'Linked');
    const owner = await proved('kim', 1);
    await holds(robin);
    await holds(owner, 'Linked');

    await world.owner.run('setup', { 'require-verified': true });
    await holds(sam);
    await holds(owner, 'Linked');
    await world.owner.run('setup', { 'require-verified': false });
    await holds(sam, 'Linked');
    await world.owner.run('player unlink', { player: sam.mention });
    await holds(sam);
    await expect.poll(() => auditActions(world, 'auto_role')).toContain('auto_role_taken');
  });

  it('undoes changes by hand, and survives rejoining and the bot being off', async () => {
    const { world, linked, holds } = await community();
    const [robin, stranger] = [await addLinked(world, 'robin', 1), world.guild.addMember('stranger')];
    await holds(robin, 'Linked');
    robin.removeRole(linked);
    stranger.addRole(linked);
    await holds(robin, 'Linked');
    await holds(stranger);

    robin.leave();
    const back = world.guild.addMember('robin', { user: robin });
    await holds(back, 'Linked');
    await world.restart(() => {
      back.removeRole(linked);
      stranger.addRole(linked);
    });
    await holds(back, 'Linked');
    await holds(stranger);
  });

  it('moves to a new role, and is taken back when cleared', async () => {
    const { world, linked, holds, settled } = await community();
    const robin = await addLinked(world, 'robin', 1);
    await holds(robin, 'Linked');
    await world.owner.run('setup', { 'linked-role': world.guild.addRole('Player') });
    await holds(robin, 'Player');
    await world.owner.run('setup', { 'clear-role': 'linked-role' });
    await holds(robin);
    await world.owner.run('setup', { 'linked-role': linked });
    await settled();
    await holds(robin, 'Linked');
  });

  it('is taken from someone who is forgotten, and leaves no trace of them', async () => {
    const { world, holds } = await community();
    const robin = await addLinked(world, 'robin', 1);
    await holds(robin, 'Linked');
    await world.owner.press(await world.owner.run('player forget', { player: robin.mention }), 'Confirm');
    await holds(robin);
    await delivered(world);
    await expect.poll(() => tablesHolding(world, [robin.id])).toEqual([]);
  });

  it('follows links without the Server Members intent, and finds someone who rejoined at their next command', async () => {
    const { world, holds } = await community();
    await world.restart(() => {
      world.discord.membersIntent = false;
    });
    const robin = await addLinked(world, 'robin', 1);
    await holds(robin, 'Linked');
    robin.leave();
    const back = world.guild.addMember('robin', { user: robin });
    await back.run('me');
    await holds(back, 'Linked');
    await world.owner.run('player unlink', { player: back.mention });
    await holds(back);
  });
});

describe('the banned role', () => {
  it('follows a ban, its expiry and rejoining', async () => {
    const { world, holds } = await community();
    const robin = world.guild.addMember('robin');
    await ban(world, robin.mention, { duration: '1d' });
    await holds(robin, 'Banned');
    robin.leave();
    const back = world.guild.addMember('robin', { user: robin });
    await holds(back, 'Banned');
    await world.advance(DAY + MINUTE);
    await holds(back);
  });

  it('stays on someone who unlinks a banned account that they proved, until the unban', async () => {
    const { world, holds, proved } = await community();
    const robin = await proved('robin', 1);
    await ban(world, 1);
    await holds(robin, 'Banned', 'Linked');
    const asked = await robin.run('unlink');
    if (asked.buttons.some((label) => label.startsWith('Confirm'))) await robin.press(asked, 'Confirm');
    await holds(robin, 'Banned');
    await world.moderator.run('unban', { player: steamId(1) });
    await holds(robin);
  });

  it("gives away no shadow ban, and is not pinned on a claimant or a claimed id's true owner", async () => {
    const { world, names, settled, proved } = await community();
    const [watched, claimant, troll] = [
      await proved('watched', 1),
      await addLinked(world, 'claimant', 2),
      await addLinked(world, 'troll', 3),
    ];
    await ban(world, watched.mention, { shadow: true });
    await ban(world, 2);
    await ban(world, troll.mention);
    const victim = await proved('victim', 3);
    await settled();
    expect([watched, claimant, victim, troll].map(names)).toEqual([
      ['Linked'],
      ['Linked'],
      ['Linked'],
      ['Banned'],
    ]);
  });

  it('follows a large import and its undoing, and asks nothing about those who are not members', async () => {
    const { world, banned, requests, settled } = await community();
    const members = world.guild.addMembers(60);
    const outsiders = Array.from({ length: 200 }, (_, index) =>
      String(200_000_000_000_000_000n + BigInt(index)),
    );
    const done = await importFile(
      world.owner,
      `Discord ID,Reason\n${[...members.map(({ id }) => id), ...outsiders].map((id) => `${id},Raid`).join('\n')}`,
    );
    const holders = () => {
      world.clock.advance(SECOND);
      return members.filter(({ roles }) => roles.includes(banned)).length;
    };
    await expect.poll(holders).toBe(60);
    expect(requests()).toBe(60);
    await world.owner.press(await world.owner.press(done, 'Undo'), 'Confirm');
    await expect.poll(holders).toBe(0);
    await settled();
  });
});

it('writes and asks nothing when a reconciliation finds no change', async () => {
  const { world, requests, settled } = await community();
  await settled();
  const versions = async () => (await sql`select xmin::text from auto_role_holders`.execute(world.db)).rows;
  const [before, [version]] = [requests(), await versions()];
  await world.restart();
  await settled();
  expect(requests()).toBe(before + 1);
  expect(await versions()).toContainEqual(version);
});

it.each([
  ['Manage Roles', { permissions: Flags.BanMembers | Flags.EmbedLinks }, { permissions: Flags.ManageRoles }],
  ['a higher role', { position: 1 }, { position: 50 }],
])(
  'says once that the bot lacks %s, stops asking, and catches up when it is mended',
  async (_what, broken, mended) => {
    const { world, holds, requests } = await community();
    world.guild.updateRole(world.guild.botRole, broken);
    const members = [await addLinked(world, 'robin', 1)];
    await logged(world, /cannot give or take.*Manage Roles/);
    members.push(await addLinked(world, 'sam', 2));
    expect((await world.owner.run('setup')).plain).toMatch(/cannot be given or taken.*Manage Roles/);
    expect(requests()).toBe(1);
    await world.advance(HOUR + MINUTE);
    await expect.poll(requests).toBe(2);
    await delivered(world);

    world.guild.updateRole(world.guild.botRole, mended);
    for (const member of members) await holds(member, 'Linked');
    expect(world.log.texts.filter((text) => /cannot give or take/.test(text))).toHaveLength(1);
    expect((await world.owner.run('setup')).plain).not.toMatch(/cannot be given/);
  },
);

describe('a role with power', () => {
  it('is refused', async () => {
    const { world, banned } = await community();
    const { guild, owner } = world;
    const [staff, admins, inChannel] = [
      guild.addRole('Staff'),
      guild.addRole('Admins'),
      guild.addRole('Helper'),
    ];
    await owner.run('staff set', { level: 'viewer', role: staff });
    await owner.run('group create', { name: 'Admins' });
    await owner.run('group permissions', { group: 'Admins', set: 'kick' });
    await owner.run('group-link', { role: admins, group: 'Admins' });
    guild.general.allow(inChannel, Flags.ManageMessages);
    for (const [role, why] of [
      [staff, /viewer level/],
      [admins, /in-game admin rights/],
      [inChannel, /moderation rights/],
      [guild.addRole('Kickers', { permissions: Flags.KickMembers }), /moderation rights/],
      [guild.addRole('Booster', { managed: true }), /is managed/],
      [guild.everyone, /everyone/],
      [banned, /two roles/],
    ] as const)
      expect((await owner.run('setup', { 'linked-role': role })).plain).toMatch(why);
    expect((await owner.run('setup')).plain).toContain('is given to members');
  });

  it('cannot be made of one by a level, a link, a permission or an import', async () => {
    const { world, linked } = await community();
    const { owner } = world;
    const refusal = /any member can come to hold/;
    expect((await owner.run('staff set', { level: 'viewer', role: linked })).plain).toMatch(refusal);
    for (const name of ['Admins', 'Players']) await owner.run('group create', { name });
    await owner.run('group permissions', { group: 'Admins', set: 'kick' });
    expect((await owner.run('group-link', { role: linked, group: 'Admins' })).plain).toMatch(refusal);
    expect((await owner.run('group-link', { role: linked, group: 'Players' })).plain).not.toMatch(refusal);
    expect((await owner.run('group permissions', { group: 'Players', set: 'ban' })).plain).toMatch(refusal);

    const groups = [{ name: 'Mods', active: true, permissions: ['ban'], roleIds: [linked.id] }];
    const preview = await owner.run('import', {
      file: upload(JSON.stringify({ format: 'gatehouse', version: 1, groups })),
    });
    expect(preview.plain).toMatch(refusal);
    await owner.press(preview, 'Confirm');
    expect(await world.db.selectFrom('groupRoles').select('roleId').execute()).toHaveLength(1);
  });

  it('is unset and taken back when Discord gives it the power', async () => {
    const { world, linked, banned, holds } = await community();
    const robin = await addLinked(world, 'robin', 1);
    await holds(robin, 'Linked');
    world.guild.updateRole(linked, { permissions: Flags.BanMembers });
    await logged(world, /has moderation rights.*no longer the linked-role/);
    await holds(robin);
    world.guild.deleteRole(banned);
    await logged(world, /banned-role was deleted/);
  });
});
