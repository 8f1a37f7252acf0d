import { expect, it } from 'vitest';
import { startWorld, steamId } from '../../support/harness.ts';
import { signIn } from '../../support/web.ts';
import {
  adminsFile,
  grants,
  linkedMember,
  listed,
  makeGroup,
  remoteList,
  SECRET_PATH,
  steamIds,
} from '../../whitelist/helpers.ts';

async function clan() {
  const world = await startWorld();
  const list = await makeGroup(world.owner, 'Clan');
  const { id } = await world.db.selectFrom('groups').select('id').executeTakeFirstOrThrow();
  const web = await signIn(world);
  const path = `/app/groups/${id}/settings`;
  return { world, list, id, web, path, settings: () => web.get(path) };
}

it('fills a group from a role that is chosen by name, and sets its rights, tags and seeding reward', async () => {
  const { world, list, id, web, settings } = await clan();
  const role = world.guild.addRole('Donor');
  (await linkedMember(world, 1)).addRole(role);
  await expect.poll(async () => (await settings()).html).toContain(`value="${role.id}">@Donor<`);
  expect((await (await settings()).press('Link role', { role: '1'.repeat(18) })).text).toContain(
    'Choose one of',
  );
  expect((await (await settings()).press('Link role', { role: role.id })).text).toContain('Linked @Donor');
  await expect.poll(() => listed(list)).toEqual(steamIds(1));
  world.guild.updateRole(role, { name: 'Patron' });
  await expect.poll(async () => (await web.get('/app/groups')).text).toContain('@Patron');

  const opened = await settings();
  await world.owner.run('group permissions', { group: 'Clan', set: 'reserve, balance' });
  await opened.press('Save slots', { 'grants-kick': 'yes' });
  expect([...((await grants(list)).get(steamId(1)) ?? [])].sort()).toEqual(['balance', 'kick', 'reserve']);

  const tags = await (await web.get('/app/groups/tags')).press('Make tag', { name: 'Allies' });
  expect((await tags.press('Make tag', { name: 'allies' })).html).toMatch(
    /class="fault"[^>]*>There is a tag called/,
  );
  const tagList =
    /http\S+\/tag\/\S+/.exec((await tags.press('Rename', { name: 'Partners' })).text)?.[0] ?? '';
  const tagged = await (await settings()).press('Add tag');
  expect(await listed(tagList)).toEqual(steamIds(1));
  await tagged.press('Take off');
  expect(await listed(tagList)).toEqual([]);
  expect((await (await tags.press('Delete')).press('Confirm')).text).toContain('No tags yet');

  const reward = { group: id, below: '40', playtime: '3h', reward: '7d' };
  const seeding = await web.get('/app/groups/seeding');
  expect((await seeding.press('Save reward', { ...reward, below: '1' })).text).toContain('from 2 to 500');
  const asked = await seeding.press('Save reward', reward);
  expect(asked.text).toContain('anyone who earns the seeding reward');
  const on = await asked.press('Confirm');
  expect((await world.owner.run('seeding show')).text).toMatch(/3 hours.*fewer than 40.*7 days/);
  expect((await on.press('Turn off')).text).toContain('Seeding rewards are off');

  await (await (await settings()).press('Unlink')).press('Confirm');
  expect(await listed(list)).toEqual([]);
  const { text: audit } = await web.get('/app/audit');
  expect(audit).not.toContain(role.id);
  for (const text of [audit, (await world.owner.run('audit', { action: 'seeding_set' })).text])
    expect(text).toContain('a reward of 7 days');
  expect((await (await (await settings()).press('Delete group')).press('Confirm')).text).toContain(
    'No groups yet',
  );
});

it('hands a group to a leader by username, who names a moderator and follows a remote list', async () => {
  const { world, list, path, settings } = await clan();
  const [leader, helper] = [await linkedMember(world, 1), world.guild.addMember('helper')];
  const handTo = async (member: string) => (await (await settings()).press('Make owner', { member })).text;
  expect(await handTo('nobody')).toContain('has not met a member');
  expect(await handTo(steamId(1))).toContain('That is a Steam ID');
  expect(await handTo(world.guild.id)).toContain('a role, not a member');
  for (const user of [world.guild.addMember('twin'), world.guild.addMember('twin')])
    await world.owner.run('staff set', { level: 'viewer', user });
  expect(await handTo('twin')).toContain('Several members have had the username');
  const asked = await (await settings()).press('Make owner', { member: '@Player1' });
  expect(asked.text).toMatch(new RegExp(`can pass to someone else.*on Discord since 20.*${leader.id}`, 's'));
  expect((await settings()).text).not.toContain('@player1');
  expect((await asked.press('@Player1')).text).toContain('@player1 owns Clan');

  const own = await (await signIn(world, leader)).get(path);
  expect(own.text).not.toMatch(/Slots and rights|Discord roles|Delete group/);
  expect((await own.press('Save moderator', { member: helper.id })).text).toContain('Tick at least one');
  const named = await own.press('Save moderator', { member: helper.id, import: 'yes' });
  const helping = await signIn(world, helper);
  const theirs = await helping.get(path);
  expect(theirs.text).not.toMatch(/Hand the group on|Moderators/);

  const remote = await remoteList(adminsFile({ Friends: [5], Others: [6] }));
  const following = await theirs.press('Follow', { url: remote.url, 'remote-group': 'Friends' });
  expect(following.html).not.toContain(SECRET_PATH);
  remote.body = adminsFile({ Friends: [5, 7], Others: [6] });
  await following.press('Read it now');
  expect(await listed(list)).toEqual(steamIds(5, 7));
  const hurried = await Promise.all(
    Array.from({ length: 10 }, () => helping.post(path.replace('settings', 'remote'))),
  );
  expect(hurried.map(({ status }) => status)).toContain(429);
  await (await following.press('Stop following')).press('Confirm');
  expect(await listed(list)).toEqual([]);

  expect((await named.press('Remove')).text).toContain('@helper is no longer a moderator');
  expect((await helping.get(path)).status).toBe(401);
});
