import { get } from 'node:http';
import { text } from 'node:stream/consumers';
import { expect, it } from 'vitest';
import { writeState } from '../../../src/db/state.ts';
import { isCleartext } from '../../../src/http/web/cleartext.ts';
import { runConfirmed } from '../../access/helpers.ts';
import { DAY, MINUTE, startWorld, steamId } from '../../support/harness.ts';
import { dashboardLink, signIn, WebClient } from '../../support/web.ts';

const statusOf = async (client: WebClient) => (await client.get('/app/sessions')).status;

it('signs in once with a link, which a preview does not spend, and stores no secret', async () => {
  const world = await startWorld();
  const link = await dashboardLink(world.moderator);
  const [first, second] = [new WebClient(world.url), new WebClient(world.url)];
  await fetch(link, { method: 'HEAD' });
  const pages = [await first.get(link), await second.get(link)];
  expect(pages[0].html.match(/<form/g)).toHaveLength(1);
  expect(await statusOf(first)).toBe(401);

  await Promise.all(pages.map((page) => page.press('Sign in')));
  expect([await statusOf(first), await statusOf(second)].sort()).toEqual([200, 401]);
  expect((await first.get(link)).text).toContain('This link has been used');
  const stored = JSON.stringify(await world.db.selectFrom('webSessions').selectAll().execute());
  for (const secret of [link.slice(-40), ...first.cookies.values(), ...second.cookies.values()])
    expect(stored).not.toContain(secret);
});

it('ends a link after five minutes and a session after a week, and takes neither for the other', async () => {
  const world = await startWorld();
  const client = await signIn(world);
  const link = await dashboardLink(world.owner);
  const thief = new WebClient(world.url);
  thief.cookies.set('gatehouse_session', link.slice(-40));
  expect(await statusOf(thief)).toBe(401);
  expect((await thief.post(`/app/enter/${client.cookies.get('gatehouse_session')}`)).status).toBe(404);

  await world.advance(5 * MINUTE);
  expect((await thief.post(link)).status).toBe(404);
  await world.restart();
  expect(await statusOf(client)).toBe(200);
  await world.advance(7 * DAY);
  expect(await statusOf(client)).toBe(401);
  expect(await world.db.selectFrom('webSessions').select('id').execute()).toEqual([]);
});

it('puts out whoever loses their level or role, leaves or is banned, for good', async () => {
  const world = await startWorld();
  const { guild, owner } = world;
  const role = guild.addRole('Mods');
  const [removed, left, banned] = ['removed', 'left', 'banned'].map((name) => guild.addMember(name));
  const byRole = guild.addMember('by role', { roles: [role] });
  await owner.run('staff set', { level: 'moderator', role });
  for (const user of [removed, left, banned]) await owner.run('staff set', { level: 'moderator', user });
  await expect.poll(async () => (await fetch(await dashboardLink(byRole))).status).toBe(200);
  const clients = await Promise.all([removed, left, banned, byRole].map((member) => signIn(world, member)));
  expect(await Promise.all(clients.map(statusOf))).toEqual([200, 200, 200, 200]);

  await runConfirmed(owner, 'staff remove', { user: removed });
  await owner.run('ban', { player: banned.mention, reason: 'Abuse' });
  left.leave();
  byRole.removeRole(role);
  await expect.poll(() => Promise.all(clients.map(statusOf))).toEqual([401, 401, 401, 401]);
  await owner.run('staff set', { level: 'moderator', user: removed });
  expect(await statusOf(clients[0])).toBe(401);
});

it('revives no session that lay unused while its member was sacked or banned, or the bot was removed', async () => {
  const world = await startWorld();
  const { owner, moderator: user } = world;
  const first = await signIn(world, user);
  await runConfirmed(owner, 'staff remove', { user });
  await owner.run('staff set', { level: 'moderator', user });
  expect(await statusOf(first)).toBe(401);

  const [second, owners] = [await signIn(world, user), await signIn(world)];
  await owner.run('ban', { player: user.mention, reason: 'Stolen account' });
  await world.advance(MINUTE);
  await owner.run('unban', { player: user.mention });
  expect([await statusOf(second), await statusOf(owners)]).toEqual([401, 200]);
  world.guild.removeBot();
  await expect.poll(() => statusOf(owners)).toBe(401);
});

it('keeps a session for half an hour only, while lost roles would go unseen', async () => {
  const world = await startWorld();
  await writeState(world.db, 'membersIntentOff', true);
  const client = await signIn(world, world.moderator);
  expect((await client.get('/app/sessions')).text).toContain('in 30 minutes');
  await world.advance(30 * MINUTE);
  expect(await statusOf(client)).toBe(401);
});

it("lets staff end their own sessions, and a manager a moderator's but not the owner's", async () => {
  const world = await startWorld();
  const manager = world.guild.addMember('manager');
  await world.owner.run('staff set', { level: 'manager', user: manager });
  const [owners, managers, moderators] = [
    await signIn(world),
    await signIn(world, manager),
    await signIn(world, world.moderator),
  ];
  const sessions = await world.db.selectFrom('webSessions').selectAll().execute();
  const ownersId = sessions.find(({ discordId }) => discordId === world.owner.id)?.id;
  expect((await managers.post(`/app/sessions/${ownersId}/end`)).status).toBe(404);
  expect((await (await managers.get('/app/sessions')).press('End')).text).toContain(
    'Ended a session of mod.',
  );
  expect([await statusOf(owners), await statusOf(moderators)]).toEqual([200, 401]);

  const copy = new WebClient(world.url);
  copy.cookies.set('gatehouse_session', owners.cookies.get('gatehouse_session') ?? '');
  expect((await (await owners.get('/app/sessions')).press('Sign out')).text).toContain('You are signed out');
  expect(await statusOf(copy)).toBe(401);
});

it('refuses a post from another origin', async () => {
  const world = await startWorld();
  const client = await signIn(world);
  const foreign = [{ origin: 'https://example.org' }, { origin: 'null' }, { 'sec-fetch-site': 'same-site' }];
  for (const headers of foreign) expect((await client.post('/app/sign-out', {}, headers)).status).toBe(403);
  expect(await statusOf(client)).toBe(200);
});

it("sets a Secure cookie and keeps to the proxy's folder under HTTPS", async () => {
  const world = await startWorld({ env: { PUBLIC_URL: 'https://example.org/gate' } });
  const address = (await dashboardLink(world.owner)).replace('https://example.org/gate', world.url);
  const page = await fetch(address);
  expect(page.headers.get('content-security-policy')).toMatch(/^default-src 'none'(?!.*unsafe)/);
  expect(await page.text()).toMatch(/href="\/gate\/app\/assets\/.*action="\/gate\/app\/enter/s);
  const { headers } = await fetch(address, { method: 'POST', redirect: 'manual' });
  expect(headers.get('set-cookie')).toMatch(/Path=\/gate; HttpOnly; Secure; SameSite=Lax/);
  expect(headers.get('location')).toBe('/gate/app');
});

it('warns of plain HTTP on a public address only', async () => {
  const world = await startWorld({ env: { PUBLIC_URL: 'http://bans.example.org:3080' } });
  expect((await world.owner.run('dashboard')).text).toContain('plain HTTP');
  world.bot.app.settings.publicUrl = undefined;
  const { pathname } = new URL(await dashboardLink(world.owner));
  const page = await new Promise<string>((resolve) => {
    get(world.url + pathname, { headers: { host: 'bans.example.org' } }, (reply) => resolve(text(reply)));
  });
  expect(page).toContain('plain HTTP');
  const hosts = ['localhost', '[::1]', '192.168.1.4', 'pi.local', '8.8.8.8'];
  expect(hosts.filter((host) => isCleartext(`http://${host}`))).toEqual(['8.8.8.8']);
});

it('slows a stranger who keeps trying links or pages, and not those who are signed in', async () => {
  const world = await startWorld();
  const client = await signIn(world);
  const flood = async (path: string, cookie = '') => {
    const tries = Array.from({ length: 90 }, () => fetch(world.url + path, { headers: { cookie } }));
    return new Set((await Promise.all(tries)).map(({ status }) => status));
  };
  expect(await flood('/app/bans', 'gatehouse_session=ended')).toEqual(new Set([401, 429]));
  expect(await flood('/app/nowhere')).toContain(429);
  expect(await statusOf(await signIn(world, world.moderator))).toBe(200);
  for (const path of ['/app/enter/spent', '/link/steam/spent'])
    expect(await flood(path)).toEqual(new Set([404, 429]));
  expect([await statusOf(client), (await client.get('/app/nowhere')).status]).toEqual([200, 404]);
});

it('forgets the sessions and username of a member who is forgotten', async () => {
  const world = await startWorld();
  await world.moderator.run('link', { id: steamId(1) });
  await signIn(world, world.moderator);
  await runConfirmed(world.owner, 'staff remove', { user: world.moderator });
  await runConfirmed(world.owner, 'player forget', { player: world.moderator.mention });
  for (const table of ['webSessions', 'usernames'] as const)
    expect(
      await world.db.selectFrom(table).selectAll().where('discordId', '=', world.moderator.id).execute(),
    ).toEqual([]);
});
