import { expect, it } from 'vitest';
import { startWorld, steamId } from '../../support/harness.ts';
import { signIn } from '../../support/web.ts';
import { linkedMember, remoteList, SECRET_PATH } from '../../whitelist/helpers.ts';

it('offers channels and roles by name, greets a new link channel, and names them in the audit', async () => {
  const world = await startWorld();
  const { guild } = world;
  const member = await linkedMember(world, 1);
  const [role, helpers, channel] = [
    guild.addRole('Linked'),
    guild.addRole('Helpers'),
    guild.addChannel('whitelist'),
  ];
  await world.owner.run('staff set', { level: 'viewer', user: guild.addMember('newcomer') });
  const web = await signIn(world);
  const page = await web.get('/app/settings');
  expect(page.html).toMatch(/selected[^>]*>#mod-log<.*>#whitelist<.*>@Linked</s);
  expect(page.text).not.toContain('@everyone');

  const asked = await page.press('Save Discord', { 'link-channel': channel.id, 'linked-role': role.id });
  expect(asked.text).toContain('taken from every member who has no linked account');
  await asked.press('Confirm');
  await expect.poll(() => channel.messages[0]?.buttons).toEqual(['Link my game account']);
  await expect.poll(() => member.roles).toContain(role);

  const staff = await web.get('/app/settings/staff');
  expect(staff.text).toContain('@newcomer Viewer');
  expect((await staff.press('Give level', { role: helpers.id, member: 'mod' })).text).toContain(
    'but not both',
  );
  expect((await staff.press('Give level', { role: helpers.id })).text).toContain('to the role @Helpers');
  const { text } = await web.get('/app/audit');
  for (const name of ['@Helpers', '@Linked', '#whitelist']) expect(text).toContain(name);
});

it("follows a feed, spares a player from it, removes it, and changes the address of the community's own", async () => {
  const world = await startWorld();
  const web = await signIn(world);
  const feeds = () => web.get('/app/settings/feeds');
  const banned = async () => (await web.get('/app/bans?status=active')).text.match(/7656\d+/g)?.sort() ?? [];
  const { url } = await remoteList([1, 2].map((n) => `${steamId(n)}:0 //Cheating`).join('\n'));

  const asked = await (await feeds()).press('Follow', { name: 'Friends', url, mode: 'enforce' });
  expect(await banned()).toEqual([]);
  const following = await asked.press('Confirm');
  expect(following.text).toContain('Following Friends, which lists 2 ids');
  expect(following.html).not.toContain(SECRET_PATH);
  const spared = await following.press('Exempt', { player: steamId(1) });
  expect(await banned()).toEqual([steamId(2)]);
  await spared.press('Take back');
  expect(await banned()).toEqual([steamId(1), steamId(2)]);
  await (await (await feeds()).press('Remove')).press('Confirm');
  expect(await banned()).toEqual([]);

  const published = await (await feeds()).press('Publish');
  const rotated = await (await published.press('Change the address')).press('Confirm');
  const statuses = () =>
    Promise.all(
      [published, rotated].map(async ({ text }) => (await fetch(/http\S+/.exec(text)?.[0] ?? '')).status),
    );
  expect(await statuses()).toEqual([404, 200]);
  await (await rotated.press('Stop publishing')).press('Confirm');
  expect(await statuses()).toEqual([404, 404]);
});
