import { expect, it } from 'vitest';
import { apiClient } from '../../support/api.ts';
import { SevenDaysSim } from '../../support/games/seven-days.ts';
import { startWorld, steamId } from '../../support/harness.ts';

it('adds a server, mends its password, sends it the bans and removes it, never showing the password', async () => {
  const world = await startWorld();
  const api = await apiClient(world);
  const sim = await SevenDaysSim.start({ now: world.clock.now, frameMs: 2 });
  world.sims.push(sim);
  await api.post('/bans', { identifierType: 'steam_id', identifierValue: steamId(1) });

  const details = { name: 'Navezgane', game: '7dtd', host: '127.0.0.1', port: sim.port };
  const added = await api.post('/server-instances', { ...details, password: 'mistyped', scopes: ['eu'] });
  expect(added).toMatchObject({
    status: 201,
    body: { ...details, scopes: ['NAVEZGANE', '7DTD', 'EU'], connectedAt: null },
  });
  expect(added.body.lastError).toMatch(/password/i);
  expect((await api.get('/status')).body).toMatchObject({
    servers: [{ waiting: 1, failed: 1 }],
    totals: { activeBans: 1 },
  });
  expect((await api.post('/server-instances', details)).status).toBe(409);

  const path = `/server-instances/${added.body.id}`;
  const mended = await api.patch(path, { password: sim.password });
  expect(mended.body).toMatchObject({ lastError: null, labels: ['EU'] });
  await expect.poll(() => sim.activeBans()).toEqual([`Steam_${steamId(1)}`]);
  expect((await api.post(`${path}/test`)).body.connectedAt).not.toBeNull();
  sim.bans.clear();
  await api.post(`${path}/sync`);
  await expect.poll(() => sim.activeBans()).toHaveLength(1);

  expect((await api.put(`${path}/whitelist`, { mode: 'exclusive' })).status).toBe(409);
  await api.put(`${path}/whitelist`, { mode: 'exclusive', confirm: true });
  await expect.poll(() => sim.whitelistOnly).toBe(true);
  expect((await api.get(`${path}/urls`)).body.error.field).toBe('serverId');

  const row = await world.db.selectFrom('servers').selectAll().executeTakeFirstOrThrow();
  const answers = [mended, await api.get(path), await api.get('/status'), await api.get('/audit')];
  const shown = [...answers, await api.delete(path)].map(({ text }) => text).join();
  for (const secret of [sim.password, row.password, row.listToken]) expect(shown).not.toContain(secret);
  expect(await api.all('/server-instances')).toEqual([]);
});

it('gives a manager the list addresses, and rotates them once that is confirmed', async () => {
  const world = await startWorld();
  const api = await apiClient(world);
  for (const name of ['Narva', 'Gorodok', 'Yehorivka'])
    await api.post('/server-instances', { name, game: 'squad' });
  const servers = await api.all('/server-instances?limit=2');
  expect(servers.map(({ name }) => name)).toEqual(['Gorodok', 'Narva', 'Yehorivka']);
  await api.post('/bans', { identifierType: 'steam_id', identifierValue: steamId(1) });
  const path = `/server-instances/${servers[0].id}`;

  const before = (await api.get(`${path}/urls`)).body.bans.url;
  expect((await api.post(`${path}/rotate`)).body.error.code).toBe('confirmation_required');
  expect(await (await fetch(before)).text()).toContain(steamId(1));
  const after = (await api.post(`${path}/rotate`, { confirm: true })).body.bans.url;
  expect((await fetch(before)).status).toBe(404);
  expect(await (await fetch(after)).text()).toContain(steamId(1));
});
