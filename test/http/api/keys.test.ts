import { expect, it, onTestFinished, vi } from 'vitest';
import { BURST, REQUESTS_PER_SECOND } from '../../../src/http/api/rate-limit.ts';
import { ApiClient, apiClient } from '../../support/api.ts';
import { MINUTE, startWorld, steamId } from '../../support/harness.ts';

const ADMINISTRATOR = 8n;
const ban = (n: number) => ({ identifierType: 'steam_id', identifierValue: steamId(n) });

it('shows a key once, keeps only its hash, and stops it the moment it is revoked', async () => {
  const world = await startWorld();
  expect((await world.owner.run('apikey list')).plain).toMatch(/no API keys/);
  const refused = await world.moderator.run('apikey create', { name: 'Mine', level: 'viewer' });
  expect(refused.plain).toMatch(/need the manager level/);

  const api = await apiClient(world, 'moderator', world.owner, 'Website');
  const twin = await world.owner.run('apikey create', { name: 'website', level: 'viewer' });
  expect(twin.plain).toMatch(/already/);
  expect((await api.post('/bans', ban(1))).status).toBe(201);
  const listed = await world.owner.run('apikey list');
  expect(listed.plain).toMatch(/Website\*\*: moderator, by .*, used/);
  const stored = [
    await world.db.selectFrom('apiKeys').selectAll().execute(),
    await world.db.selectFrom('audit').selectAll().execute(),
    await world.db.selectFrom('drafts').selectAll().execute(),
  ];
  expect(JSON.stringify([stored, world.logs, listed.text])).not.toContain(api.key?.slice(3));

  expect(await world.owner.autocomplete('apikey revoke', { name: 'web' }, 'name')).toMatchObject([
    { value: 'Website' },
  ]);
  expect((await world.owner.run('apikey revoke', { name: 'website' })).plain).toMatch(/Revoked/);
  const after = await api.get('/bans');
  expect([after.status, after.headers.get('www-authenticate')]).toEqual([401, 'Bearer']);
  expect((await world.owner.run('apikey revoke', { name: 'website' })).plain).toMatch(/no key called/);
  const successor = await apiClient(world, 'viewer', world.owner, 'Website');
  expect(await successor.all('/audit?action=ban_created')).toMatchObject([{ apiKeyName: 'Website' }]);
});

it('lets a key do no more than its maker can now', async () => {
  const world = await startWorld();
  const maker = world.guild.addMember('sam');
  await world.owner.run('staff set', { level: 'manager', user: maker });
  const api = await apiClient(world, 'manager', maker);

  await world.owner.run('staff set', { level: 'viewer', user: maker });
  expect((await api.get('/api/me')).body).toEqual({ orgId: api.orgId, level: 'viewer' });
  expect(await api.post('/bans', ban(1))).toMatchObject({
    status: 403,
    body: { error: { message: expect.stringMatching(/demoted/) } },
  });
  expect((await world.owner.run('apikey list')).plain).toMatch(/only a viewer/);

  await world.owner.run('staff remove', { user: maker });
  expect((await api.get('/bans')).status).toBe(403);
});

it("ends the power of a Discord Administrator's key with their role", async () => {
  const world = await startWorld();
  const role = world.guild.addRole('Admins', { permissions: ADMINISTRATOR });
  const maker = world.guild.addMember('sam');
  maker.addRole(role);
  const key = /gh_\w+/.exec((await maker.run('apikey create', { name: 'Bot', level: 'manager' })).text)?.[0];
  const me = () => new ApiClient(world, key, '').get('/api/me');
  await expect.poll(async () => (await me()).body.level).toBe('manager');

  maker.removeRole(role);
  await expect.poll(async () => (await me()).status).toBe(403);
});

it('notes when a key was used, but not on every request', async () => {
  const world = await startWorld();
  const api = await apiClient(world);
  const usedAt = async () => {
    await api.get('/bans');
    const key = await world.db.selectFrom('apiKeys').select('lastUsedAt').executeTakeFirstOrThrow();
    return Number(key.lastUsedAt);
  };
  const first = await usedAt();
  world.clock.advance(MINUTE);
  expect(await usedAt()).toBe(first);
  world.clock.advance(5 * MINUTE);
  expect(await usedAt()).toBeGreaterThan(first);
});

it.each([
  ['false', '198.51.100.1, 203.0.113.9', '127.0.0.1'],
  ['true', '198.51.100.1, 203.0.113.9', '203.0.113.9'],
  ['true', 'unknown', '127.0.0.1'],
  ['true', '192.0.2.7:4711', '192.0.2.7'],
  ['true', '[2001:db8::7]:4711', '2001:db8::7'],
])('with TRUST_PROXY=%s, audits a caller forwarded for "%s" as %s', async (trust, forwarded, address) => {
  const world = await startWorld({ env: { TRUST_PROXY: trust } });
  const api = await apiClient(world, 'moderator');
  const { body } = await api.send('post', '/bans', ban(1), { 'x-forwarded-for': forwarded });
  const key = await world.db.selectFrom('apiKeys').select('id').executeTakeFirstOrThrow();
  expect(await api.all(`/audit?resourceId=${body.id}`)).toMatchObject([
    { action: 'ban_created', source: 'rest', actorId: world.owner.id, apiKeyId: key.id, address },
  ]);
});

it('gives each key a burst and then a steady rate, and says when to come back', async () => {
  const world = await startWorld();
  const api = await apiClient(world, 'viewer');
  const other = await apiClient(world, 'manager');
  const start = world.clock.now().getTime() + MINUTE;
  const now = vi.spyOn(world.clock, 'now').mockReturnValue(new Date(start));
  onTestFinished(() => now.mockRestore());
  // The limit comes before the org's id is looked at, which also makes this the cheapest request.
  const elsewhere = `/api/orgs/${crypto.randomUUID()}/bans`;
  const admitted = async () => {
    let count = 0;
    while (count <= BURST && (await api.get(elsewhere)).status === 404) count++;
    return count;
  };

  expect(await admitted()).toBe(BURST);
  const refused = await api.get('/bans');
  expect([refused.status, refused.headers.get('retry-after')]).toEqual([429, '1']);
  expect((await other.get('/bans')).status).toBe(200);
  now.mockReturnValue(new Date(start + 1_000));
  expect(await admitted()).toBe(REQUESTS_PER_SECOND);
});
