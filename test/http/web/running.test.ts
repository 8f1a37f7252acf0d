import { expect, it } from 'vitest';
import { listed, several } from '../../bans/helpers.ts';
import { SevenDaysSim } from '../../support/games/seven-days.ts';
import { startWorld, steamId } from '../../support/harness.ts';
import { signIn, type WebClient } from '../../support/web.ts';

function upload(web: WebClient, text: string) {
  const form = new FormData();
  form.set('file', new File([text], 'old.csv'));
  return web.post('/app/settings/import', form);
}

it('lets a clan leader see and run their own group, and no other', async () => {
  const world = await startWorld();
  const [owner, user] = [await signIn(world), world.guild.addMember('leader')];
  const made = async (name: string) => (await owner.get('/app/groups')).press('Make group', { name });
  const [other, clan] = [await made('Donors'), await made('Clan')];
  const setSlots = async (slots: string) =>
    (await owner.get(`${clan.path}/settings`)).press('Save slots', { slots });
  expect((await setSlots('2')).text).toContain('0 of 2 slots');
  await world.owner.run('group transfer', { group: 'Clan', user });
  const leader = await signIn(world, user);
  expect((await leader.get('/app/groups')).text).not.toContain('Donors');
  expect((await leader.get(other.path)).status).toBe(403);

  const add = async (player: string, duration: string) =>
    (await leader.get(`${clan.path}/add`)).press('Save', { player, duration });
  expect((await add(several(2), '30d')).text).toContain('Added 2 members');
  expect((await add(steamId(3), '')).text).toContain('is full');
  expect((await (await add(steamId(1), '30h')).press('Add 30h instead')).text).toContain('Set a new end');
  expect((await add(steamId(1), '6m')).text).toContain('months or minutes');
  expect((await add(steamId(1), '+30d')).text).toContain('in 2 months');
  expect((await leader.get(`${clan.path}?q=${steamId(2)}`)).text).not.toContain(steamId(1));
  expect((await leader.get(`${clan.path}?q=nobody`)).text).toContain('Nobody here matches');

  await setSlots('1');
  expect((await leader.get(`${clan.path}?show=waiting`)).text).toContain(steamId(2));
  const after = await (await (await leader.get(clan.path)).press('Remove')).press('Confirm');
  expect(after.text).toContain(`${steamId(2)} Listed`);
});

it("finds a group's members by a name that few players have, or that hundreds have", async () => {
  const web = await signIn(await startWorld());
  const rows = Array.from(
    { length: 320 },
    (_, n) => `${steamId(n + 1)},Soldier ${n + 1},${n < 318 ? 'Many' : 'Few'}`,
  );
  await (await upload(web, ['Steam ID,Name,Group', ...rows].join('\n'))).press('Confirm import');
  const path = /href="([^"]+)">Few/.exec((await web.get('/app/groups')).html)?.[1];
  const found = async (text: string) =>
    (await web.get(`${path}?q=${text}`)).text.match(/Soldier \d+/g)?.sort();
  expect(await found('sold')).toEqual(['Soldier 319', 'Soldier 320']);
  expect(await found('ier+32')).toEqual(['Soldier 320']);
});

it('adds, edits and removes a server, and never shows its password', async () => {
  const world = await startWorld();
  const game = await SevenDaysSim.start({ now: world.clock.now, frameMs: 2 });
  world.sims.push(game);
  await world.owner.run('ban', { player: steamId(1), reason: 'Spam' });
  const form = await (await signIn(world)).get('/app/servers/new?game=7dtd');
  const typed = { name: 'EU 1', host: '127.0.0.1', port: String(game.port), password: game.password };
  const refused = await form.press('Add server', { ...typed, host: 'no host' });
  expect(refused.text).toContain('is not a host');
  expect(refused.html).not.toContain(game.password);

  const added = await form.press('Add server', typed);
  await expect.poll(() => game.activeBans()).toEqual([listed(1)]);
  const saved = await added.press('Save', { scopes: 'EU, PvE' });
  expect((await saved.press('Test')).text).toMatch(/EU 1 answered.*PVE/);
  expect((await (await saved.press('Remove server')).press('Confirm')).text).toContain('No servers yet');
});

it('changes settings, staff, templates, keys and the feed, and tells each in the audit', async () => {
  const world = await startWorld();
  const web = await signIn(world);
  const on = (tab: string) => web.get(`/app/settings${tab}`);
  expect((await (await on('')).press('Save settings', { 'appeal-wait': '999' })).text).toContain(
    'from 0 to 365',
  );
  await (await on('')).press('Save settings', { 'appeal-wait': '3' });
  await (await on('')).press('Save Discord', { 'discord-bans': 'off' });
  await (await (await on('/staff')).press('Remove')).press('Confirm');
  const who = await (await on('/staff')).press('Give level', { member: 'mod', level: 'viewer' });
  await who.press('@mod');
  await (await on('/templates')).press('Save', { reason: 'Spam', ladder: '1d, 7d' });
  const secret = /<code[^>]*>(\w+)/.exec(
    (await (await on('/keys')).press('Make key', { name: 'Site' })).html,
  )?.[1];
  const useKey = async () =>
    (await fetch(`${world.url}/api/me`, { headers: { authorization: `Bearer ${secret}` } })).status;
  expect(await useKey()).toBe(200);
  await (await (await on('/keys')).press('Revoke')).press('Confirm');
  expect(await useKey()).toBe(401);
  expect((await (await on('/feeds')).press('Publish')).text).toContain('/bans.cfg');

  expect((await web.get('/app/audit')).text).toMatch(
    /published the bans.*revoked the API key Site.*saved the template Spam.*the viewer level.*took the moderator level.*bans made in Discord: off.*3 days between appeals/,
  );
});

it('asks about a file without needing it again, imports it, exports it and undoes it', async () => {
  const world = await startWorld();
  const web = await signIn(world);
  const asked = await upload(web, `VIP Steam ID,Name\n${steamId(1)},Robin\n`);
  expect(asked.text).toContain('looks like a whitelist');
  expect(asked.text).not.toContain('Confirm import');
  const preview = await asked.press('Read it again', { group: 'Donors' });
  expect(preview.text).toContain('It would add 1 group and 1 member');
  const done = await preview.press('Confirm import');
  expect(done.text).toContain('Imported 1 group and 1 member');
  expect(
    (await (await web.get('/app/settings/export')).press('Download', { what: 'groups' })).html,
  ).toContain(steamId(1));
  expect((await (await done.press('Undo import')).press('Confirm')).text).toContain(
    'Took back 1 group and 1 member',
  );
});

it('shows the progress of a long import without JavaScript', async () => {
  const web = await signIn(await startWorld());
  const preview = await upload(web, Array.from({ length: 5_001 }, (_, n) => steamId(n + 1)).join('\n'));
  const { text, headers } = await preview.press('Confirm import');
  expect(text).toMatch(/Importing: 5,000 of 5,001 bans… Imported 5,001 bans\. Continue$/);
  expect(headers.get('content-security-policy')).toContain("default-src 'none'");
});
