import { randomBytes } from 'node:crypto';
import { gunzipSync } from 'node:zlib';
import { expect, it } from 'vitest';
import { system } from '../../src/access/actor.ts';
import { createBans } from '../../src/bans/create.ts';
import { exportFiles } from '../../src/transfer/export/files.ts';
import { ageClaims, fillIn } from '../bans/helpers.ts';
import type { Member } from '../support/discord/index.ts';
import { DAY, eosId, startWorld, steamId } from '../support/harness.ts';
import { addCommunity, banLine, importFile, logged, preview, serveList } from './support.ts';

async function exported(member: Member, what: string, format = 'json') {
  return (await member.run('export', { what, format })).files[0]?.data.toString() ?? '';
}

it('gives bans that come back the same in an empty org', async () => {
  const world = await startWorld();
  const { owner, moderator } = world;
  await world.addSquad('Narva', { rcon: false });
  const member = world.guild.addMember('robin');
  await member.run('link', { id: steamId(9) });
  await ageClaims(world, member);
  await importFile(owner, `Steam ID,EOS ID,Reason\n${steamId(1)},${eosId(1)},=cmd()\n`);
  await moderator.run('ban', {
    player: steamId(2),
    reason: 'Räuber',
    note: 'Two\nlines',
    scope: 'Narva',
    duration: '1y',
  });
  await moderator.run('ban', { player: steamId(3), reason: 'Brief', duration: '1h' });
  await moderator.run('ban', { player: steamId(4), reason: 'Again' });
  await moderator.run('unban', { player: steamId(4), reason: 'Sorry' });
  await moderator.run('ban', { player: steamId(4), reason: 'Again', shadow: true });
  for (const player of [member.mention, '203.0.113.0/24', 'name:Troll'])
    await moderator.run('ban', { player, reason: 'Wide' });
  await world.advance(DAY);

  const json = await exported(owner, 'bans');
  expect(JSON.parse(json).bans).toHaveLength(8);
  const other = await addCommunity(world);
  const shown = await preview(other.owner, json);
  expect(shown.plain).toMatch(/No server is in the scope NARVA/);
  await other.owner.press(shown, 'Confirm');
  expect(await exported(other.owner, 'bans')).toBe(json);

  for (const format of ['json', 'csv'])
    expect((await preview(owner, await exported(owner, 'bans', format))).plain).toMatch(/nothing new/);
  expect(await exported(owner, 'bans', 'csv')).toContain("'=cmd()");
  const ids = (await exported(owner, 'bans', 'cfg')).match(/^\w+/gm);
  expect(ids).toEqual([steamId(1), eosId(1), steamId(2), steamId(9)]);
  expect((await moderator.run('export', { what: 'bans' })).plain).toMatch(/manager level/);
});

it('moves no mistaken, replaced or overturned ban onto a ladder', async () => {
  const world = await startWorld();
  const { owner } = world;
  const [player, member] = [steamId(1), world.guild.addMember('robin')];
  await member.run('link', { id: player });
  await owner.run('ban', { player, reason: 'First' });
  await owner.press(await owner.run('ban', { player, reason: 'Second', duration: '1y' }), 'Confirm');
  await owner.run('unban', { player, mistake: true });
  await owner.run('ban', { player, reason: 'Third' });
  await member.submit(await member.run('appeal'), { appeal: 'Not me' });
  await fillIn(owner, (await logged(world, /Not me/))[0], 'Approve', { reason: 'True' });

  for (const format of ['json', 'csv']) {
    const other = (await addCommunity(world, format)).owner;
    expect((await importFile(other, await exported(owner, 'bans', format))).plain).toContain('3 ');
    await other.run('template set', { reason: 'Spam', ladder: '1d, 7d' });
    expect((await other.run('ban', { player, reason: 'Spam' })).plain).toContain('0 earlier bans');
  }
});

it('keeps a ban on chosen servers to those servers', async () => {
  const world = await startWorld();
  await world.addSquad('Narva', { rcon: false });
  const { id, orgId } = await world.db.selectFrom('servers').selectAll().executeTakeFirstOrThrow();
  await createBans(world.bot.app, system(orgId), {
    player: steamId(1),
    reason: 'Here only',
    serverIds: [id],
  });
  const json = await exported(world.owner, 'bans');
  expect(JSON.parse(json).bans).toMatchObject([{ scope: 'NARVA' }]);
  expect((await preview(world.owner, json)).plain).toMatch(/nothing new/);
});

it('gives groups that come back the same in an empty org', async () => {
  const world = await startWorld();
  const { owner } = world;
  const [robin, sam] = [world.guild.addMember('robin'), world.guild.addMember('sam')];
  await robin.run('link', { id: steamId(1) });
  await importFile(
    owner,
    `Group=Admins:kick,reserve\nGroup=Empty:chat\nAdmin=${steamId(2)}:Admins // Žofia\n`,
  );
  for (const player of [robin.mention, sam.mention, eosId(3)])
    await owner.run('group add', { group: 'Admins', player, duration: '30d' });
  await owner.run('group limit', { group: 'Admins', slots: 9 });
  await owner.run('group note', { group: 'Admins', note: 'The crew' });
  await owner.run('group toggle', { group: 'Empty' });
  await owner.run('group scope', { group: 'Empty', scope: 'squad' });
  const groups = JSON.parse(await exported(owner, 'groups'));
  expect(groups.groups[0].members).toHaveLength(4);
  groups.groups[0].tags = ['EU'];
  groups.groups[0].moderators = [{ discordId: sam.id, members: true, moderators: false, import: false }];

  const other = await addCommunity(world);
  const role = other.guild.addRole('Crew');
  groups.groups[1].roleIds = [role.id];
  await importFile(other.owner, JSON.stringify(groups));
  expect(JSON.parse(await exported(other.owner, 'groups'))).toEqual(groups);
  for (const format of ['json', 'csv'])
    expect((await preview(owner, await exported(owner, 'groups', format))).plain).toMatch(/nothing new/);
});

it('lets no secret out', async () => {
  const world = await startWorld();
  const { owner } = world;
  const squad = await world.addSquad();
  const list = await serveList(banLine(1));
  await owner.run('feed add', { name: 'Allies', url: list.url });
  await owner.run('feed publish');
  await owner.run('group create', { name: 'Guests' });
  list.body = `Group=Guests:reserve\nAdmin=${steamId(2)}:Guests\n`;
  await owner.run('group import', { group: 'Guests', url: list.url });

  const { feedToken } = await world.db.selectFrom('orgs').select('feedToken').executeTakeFirstOrThrow();
  const { listToken } = await world.db.selectFrom('servers').select('listToken').executeTakeFirstOrThrow();
  let all = '';
  for (const what of ['bans', 'groups', 'audit'])
    for (const format of ['json', 'csv']) all += await exported(owner, what, format);
  expect(all).toMatch(new RegExp(`${steamId(2)}[\\s\\S]*feed_added`));
  for (const secret of ['private-path', feedToken, listToken, squad.password])
    expect(all).not.toContain(secret);
  expect((await owner.run('export', { what: 'audit', format: 'cfg' })).plain).toMatch(/JSON or CSV/);
});

it.each(['bans', 'groups'] as const)(
  'gzips %s that are too large, then splits them into parts that import',
  async (what) => {
    const world = await startWorld();
    const noise = () => randomBytes(12).toString('hex');
    const rows = Array.from({ length: 2_100 }, (_, n) =>
      what === 'bans' ? banLine(n + 1, undefined, noise()) : `Admin=${steamId(n + 1)}:Clan // ${noise()}\n`,
    );
    await importFile(world.owner, `${what === 'bans' ? '' : 'Group=Clan:reserve\n'}${rows.join('')}`);
    const whole = await exported(world.owner, what);
    const { id } = await world.db.selectFrom('orgs').select('id').executeTakeFirstOrThrow();
    const within = (bytes: number) => exportFiles(world.bot.app, system(id), { what, format: 'json' }, bytes);

    const [zipped] = await within(100_000);
    expect(zipped?.name).toMatch(/\d\.json\.gz$/);
    expect(gunzipSync(zipped?.data ?? '').toString()).toBe(whole);

    const parts = await within(20_000);
    expect(parts.length).toBeGreaterThan(1);
    const other = await addCommunity(world);
    for (const { data } of parts) {
      expect(data.length).toBeLessThanOrEqual(20_000);
      await importFile(other.owner, data);
    }
    expect(await exported(other.owner, what)).toBe(whole);
  },
);
