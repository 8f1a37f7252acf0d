import { expect, it } from 'vitest';
import { apiClient } from '../../support/api.ts';
import { DAY, startWorld, steamId } from '../../support/harness.ts';

const ban = (n: number, more = {}) => ({ identifierType: 'steam_id', identifierValue: steamId(n), ...more });

it('bans, edits, resyncs and lifts, and the games follow', async () => {
  const world = await startWorld();
  const seven = await world.addSevenDays();
  const squad = await world.addSquad();
  const api = await apiClient(world, 'moderator');
  const stored = `Steam_${steamId(1)}`;

  const made = await api.post('/bans', ban(1, { identifierValue: 'STEAM_0:1:19867136', reason: 'Cheating' }));
  expect(made).toMatchObject({
    status: 201,
    body: { ...ban(1), status: 'active', expiresAt: null, scope: null, createdById: world.owner.id },
  });
  const path = `/bans/${made.body.id}`;
  await expect.poll(() => seven.activeBans()).toEqual([stored]);
  await squad.changeMap();
  expect([...squad.bans.keys()]).toEqual([steamId(1)]);
  await expect
    .poll(async () => (await api.get(path)).body.entries)
    .toMatchObject([
      { serverName: 'Narva', syncStatus: 'synced' },
      { serverName: 'Navezgane', syncStatus: 'synced', lastSyncError: null },
    ]);
  expect(await api.post('/bans', ban(1))).toMatchObject({
    status: 409,
    body: { error: { code: 'conflict', existingBanId: made.body.id } },
  });

  const edited = await api.patch(path, { reason: 'Aimbot', expiresAt: '2100-01-01T02:00:00+02:00' });
  expect(edited.body).toMatchObject({ reason: 'Aimbot', expiresAt: '2100-01-01T00:00:00.000Z' });
  await expect.poll(() => seven.bans.get(stored)?.reason).toMatch(/Aimbot/);
  expect((await api.patch(path, { note: 'Clip 4' })).body.expiresAt).toBe('2100-01-01T00:00:00.000Z');
  expect((await api.patch(path, { expiresAt: null })).body).toMatchObject({
    expiresAt: null,
    note: 'Clip 4',
  });

  await expect.poll(() => api.all('/bans?status=waiting')).toEqual([]);
  seven.bans.clear();
  expect((await api.post(`${path}/sync`)).status).toBe(200);
  await expect.poll(() => seven.activeBans()).toEqual([stored]);

  expect(await api.delete(`${path}?reason=Mistake`)).toMatchObject({
    status: 200,
    body: { status: 'lifted', liftReason: 'Mistake' },
  });
  await expect.poll(() => seven.activeBans()).toEqual([]);
  await squad.changeMap();
  expect(squad.bans.size).toBe(0);
  expect((await api.delete(path)).status).toBe(409);
  expect((await api.all(`/audit?resourceId=${made.body.id}`)).map(({ action }) => action)).toEqual([
    'ban_deleted',
    'ban_sync_requested',
    ...Array(3).fill('ban_updated'),
    'ban_created',
  ]);
});

it('leaves a ban on its server when asked, lists it as server-only, and lifts it later', async () => {
  const world = await startWorld();
  const seven = await world.addSevenDays();
  await world.addSquad();
  const api = await apiClient(world, 'moderator');
  const { id } = (await api.all('/server-instances')).find(({ game }) => game === '7dtd');
  const kept = await api.post('/bans', ban(1, { serverInstanceIds: [id] }));
  expect(kept.body).toMatchObject({ serverInstanceIds: [id], entries: [{ serverInstanceId: id }] });
  const other = await api.post('/bans', ban(2));
  await expect.poll(() => seven.activeBans()).toHaveLength(2);

  await api.delete(`/bans/${kept.body.id}?keepOnServers=true`);
  const entries = () => api.all(`/server-instances/${id}/bans?limit=1`);
  await expect.poll(entries).toMatchObject([
    { ...ban(1), orgBanId: null, syncStatus: 'synced' },
    { ...ban(2), orgBanId: other.body.id, syncStatus: 'synced' },
  ]);
  expect(seven.activeBans()).toHaveLength(2);

  expect((await api.delete(`/server-only-bans/${(await entries())[0].entryId}`)).status).toBe(200);
  await expect.poll(() => seven.activeBans()).toEqual([`Steam_${steamId(2)}`]);
});

it('pages through bans with none twice while more are made, and filters them', async () => {
  const world = await startWorld();
  const api = await apiClient(world, 'moderator');
  for (const n of [1, 2, 3, 4, 5]) await api.post('/bans', ban(n, n === 2 ? { duration: '1d' } : {}));
  const numbers = (items: { number: number }[]) => items.map(({ number }) => number);

  const first = (await api.get('/bans?limit=2')).body;
  await api.post('/bans', ban(6));
  const second = (await api.get(`/bans?limit=3&cursor=${first.nextCursor}`)).body;
  expect([numbers(first.items), numbers(second.items), second.nextCursor]).toEqual([[5, 4], [3, 2, 1], null]);

  await world.advance(2 * DAY);
  expect(numbers(await api.all('/bans?status=expired'))).toEqual([2]);
  await api.post('/bans', ban(3, { replace: true, reason: 'Worse than we thought' }));
  expect(numbers(await api.all(`/bans?player=${steamId(3)}`))).toEqual([7, 3]);
  expect(numbers(await api.all('/bans?status=active&limit=2'))).toEqual([7, 6, 5, 4, 1]);
});

it('answers ban-check for scoped, account and range bans, and shows a viewer no address', async () => {
  const world = await startWorld();
  await world.addSevenDays();
  const api = await apiClient(world, 'moderator');
  const viewer = await apiClient(world, 'viewer');
  const member = world.guild.addMember('robin');
  await member.run('link', { id: steamId(2) });
  await api.post('/bans', ban(1, { scope: '7dtd' }));
  await api.post('/bans', { identifierType: 'discord_id', identifierValue: member.id });
  const range = { identifierType: 'ip', identifierValue: '203.0.0.0/8' };
  expect((await api.post('/bans', range)).body.error).toMatchObject({
    code: 'confirmation_required',
    message: expect.stringMatching(/very wide[\s\S]*"confirm": true/),
  });
  expect((await api.post('/bans', { ...range, confirm: true })).body).toMatchObject(range);

  const check = async (query: string) => (await viewer.get(`/ban-check?identifier=${query}`)).body;
  expect(await check(steamId(1))).toMatchObject({ banned: true, ban: { scope: '7DTD' } });
  expect(await check(`${steamId(1)}&scope=squad`)).toEqual({ banned: false, ban: null });
  expect(await check(steamId(2))).toMatchObject({ banned: true, ban: { identifierValue: member.id } });
  expect(await check('203.0.113.7')).toMatchObject({ banned: true });
  expect(await check(steamId(9))).toEqual({ banned: false, ban: null });

  const [server] = await viewer.all('/server-instances');
  const seen = [
    await check('203.0.113.7'),
    await viewer.all('/bans'),
    await viewer.all(`/server-instances/${server.id}/bans`),
    await viewer.all('/audit?action=ban'),
  ];
  expect(JSON.stringify(seen)).not.toMatch(/203\.0\.|127\.0\.0\.1/);
});

it('takes one game account off an account ban', async () => {
  const world = await startWorld();
  const seven = await world.addSevenDays();
  const api = await apiClient(world);
  const member = world.guild.addMember('robin');
  for (const n of [1, 2]) await api.post(`/players/${member.id}/links`, { identifier: steamId(n) });
  const made = await api.post('/bans', { identifierType: 'discord_id', identifierValue: member.id });
  await expect.poll(() => seven.activeBans()).toHaveLength(2);

  const narrowed = await api.delete(`/bans/${made.body.id}/covers/${steamId(2)}`);
  expect(narrowed.body.covers).toEqual([{ type: 'steam_id', value: steamId(1), claimed: true }]);
  await expect.poll(() => seven.activeBans()).toEqual([`Steam_${steamId(1)}`]);
});

it('decides an appeal, and an approval reaches the game', async () => {
  const world = await startWorld();
  const seven = await world.addSevenDays();
  const api = await apiClient(world, 'moderator');
  const member = world.guild.addMember('robin');
  await member.run('link', { id: steamId(1) });
  const made = await api.post('/bans', ban(1));
  await member.submit(await member.run('appeal'), { appeal: 'It was my brother' });
  await expect.poll(() => seven.activeBans()).toHaveLength(1);

  const [appeal] = await api.all('/appeals?status=pending');
  expect(appeal).toMatchObject({ banId: made.body.id, discordId: member.id, text: 'It was my brother' });
  const decide = (body: object) => api.post(`/appeals/${appeal.id}/decision`, { reason: 'Fair', ...body });
  expect((await decide({ decision: 'reduce' })).body.error.field).toBe('duration');
  expect((await decide({ decision: 'approve' })).body.status).toBe('approved');
  await expect.poll(() => seven.activeBans()).toEqual([]);
  expect((await decide({ decision: 'reject' })).status).toBe(409);
  expect((await api.get(`/appeals/${appeal.id}`)).body.decisionReason).toBe('Fair');
});
