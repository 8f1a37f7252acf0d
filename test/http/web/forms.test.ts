import { expect, it } from 'vitest';
import { ownerBans, runConfirmed } from '../../access/helpers.ts';
import { steamId } from '../../support/harness.ts';
import { signIn, type WebClient } from '../../support/web.ts';
import { appealed, atTheDesk } from './community.ts';

it("leaves a colleague's later change alone, and asks before replacing it", async () => {
  const { world, web } = await atTheDesk();
  const owner = await signIn(world);
  await ownerBans(world, steamId(1), { duration: '1d' });
  const stale = await web.get('/app/bans/1');
  await (await owner.get('/app/bans/1')).press('Save', { reason: 'Aimbot', duration: 'permanent' });
  expect((await stale.press('Save', { note: 'Mine' })).text).toMatch(/Reason Aimbot .* Staff note Mine/);

  const clash = await stale.press('Save', { reason: 'Wallhack', duration: '3d' });
  expect(clash.text).toMatch(/Reason Aimbot .* Wallhack Someone changed this .* Aimbot/);
  const next = await clash.press('Save');
  expect(next.text).toMatch(/Someone changed this .* a permanent ban/);
  expect((await next.press('Save')).text).toMatch(/Ends in 3 days .* Reason Wallhack .* Staff note Mine/);

  const banAgain = async (client: WebClient) =>
    (await client.get('/app/bans/new')).press('Ban', { player: steamId(1), reason: 'Again' });
  const offer = await banAgain(web);
  await (await banAgain(owner)).press('Confirm');
  expect((await offer.press('Confirm')).text).toContain('already banned permanently, by ban #2');

  const profile = `/app/players/${steamId(2)}`;
  const oldProfile = await web.get(profile);
  await (await owner.get(profile)).press('Save the note', { note: 'Theirs' });
  expect((await oldProfile.press('Save the note', { note: 'Mine' })).text).toContain('Staff note Theirs');
});

it('takes back no right or setting through a page that was left open', async () => {
  const { world } = await atTheDesk();
  const web = await signIn(world);
  const made = await (await web.get('/app/groups')).press('Make group', { name: 'Admins' });
  const path = made.path.replace(/(\/settings)?$/, '/settings');
  await world.owner.run('tag create', { name: 'Old' });
  await (await web.get(path)).press('Save slots', { 'grants-ban': 'yes' });
  await world.owner.run('setup', { 'public-bans': true });
  const { id } = await world.db.selectFrom('servers').select('id').executeTakeFirstOrThrow();
  const [group, settings, server, tags] = await Promise.all(
    [path, '/app/settings', `/app/servers/${id}`, '/app/groups/tags'].map(web.get),
  );

  await (await web.get(path)).press('Save slots', { 'grants-ban': [], paused: 'yes' });
  await (await web.get(path)).press('Save name', { name: 'Donors' });
  await (await web.get('/app/groups/tags')).press('Rename', { name: 'New' });
  await world.owner.run('setup', { 'public-bans': false, 'discord-bans': 'off' });
  await world.owner.run('server edit', { server: 'Navezgane', scopes: 'EU' });
  await world.owner.run('server whitelist', { server: 'Navezgane', mode: 'reserved' });

  await group.press('Save slots', { slots: '5' });
  await group.press('Save name', { note: 'Hello' });
  await settings.press('Save settings', { 'appeal-wait': '3' });
  await settings.press('Save Discord');
  await server.press('Save', { name: 'Main' });
  expect((await server.press('Set')).text).not.toContain('Are you sure');
  expect((await tags.press('Rename')).text).toContain('The tag is called New');
  const stored = (table: 'groups' | 'orgs' | 'servers') =>
    world.db.selectFrom(table).selectAll().executeTakeFirstOrThrow();
  expect([await stored('groups'), await stored('orgs'), await stored('servers')]).toMatchObject([
    { slots: 5, note: 'Hello', name: 'Donors', permissions: ['reserve'], active: false },
    { appealWaitDays: 3, publicBans: false, discordBans: 'off' },
    { name: 'Main', labels: ['EU'], whitelistMode: 'reserved' },
  ]);
});

it('acts once on a form that is sent twice, and still says what came of it', async () => {
  const { world, web } = await atTheDesk();
  await world.owner.run('template set', { reason: 'Spam', ladder: 'warn, 7d' });
  const form = await web.get('/app/bans/new');
  const send = () => form.press('Ban', { player: steamId(1), reason: 'Spam' });
  await Promise.all([send(), send()]);
  expect((await send()).text).toMatch(/sent twice.* got a warning/);
  expect(await world.db.selectFrom('sanctions').select('kind').execute()).toEqual([{ kind: 'warn' }]);

  await ownerBans(world, steamId(2), { duration: '1d' });
  const ban = await web.get('/app/bans/selection?ban=1');
  const asked = await ban.press('Save all', { duration: '+7d' });
  await asked.press('Confirm');
  await world.restart();
  expect((await asked.press('Confirm')).text).toMatch(/was sent before.*Ends in 8 days/);
});

it('shows what was typed when its form or its choice is gone, or its sender is signed out', async () => {
  const { world, web } = await atTheDesk();
  await appealed(world, 11, 'Sorry');
  const [appeal, ban, profile] = await Promise.all(
    ['/app/appeals', '/app/bans/1', `/app/players/${steamId(1)}`].map(web.get),
  );
  await world.owner.run('unban', { player: '#1' });
  expect((await appeal.press('Reject', { reason: 'A long answer' })).text).toMatch(
    /already closed.*What you typed.*A long answer/,
  );
  expect((await ban.press('Save', { note: 'A long note' })).text).toMatch(
    /What you typed.* Note A long note/,
  );
  const form = await web.get('/app/bans/new');
  await world.owner.run('server edit', { server: 'Navezgane', name: 'Main' });
  const refused = await form.press('Ban', { player: '1', reason: 'Spam', scope: 'NAVEZGANE' });
  expect(refused.html).toContain('<option value="NAVEZGANE" selected');

  await runConfirmed(world.owner, 'staff remove', { user: world.moderator });
  const out = await profile.press('Save the note', { note: '<b>Another</b>' });
  expect([out.status, out.text]).toEqual([401, expect.stringContaining('Note <b>Another</b>')]);
});
