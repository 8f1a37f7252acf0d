import { expect, it, vi } from 'vitest';
import { apiClient } from '../../support/api.ts';
import { startWorld, steamId } from '../../support/harness.ts';

it('previews a file, imports it, exports it and undoes it, and the game follows', async () => {
  const world = await startWorld();
  const seven = await world.addSevenDays();
  const api = await apiClient(world);
  const csv = `Steam ID;Reason;Expires\n${steamId(1)};Cheating;\n${steamId(2)};Spam;03/04/2100\n765;Typo;\n`;
  const file = Buffer.from(`\ufeff${csv}`, 'utf16le');

  const preview = await api.post('/imports?fileName=old.csv&dates=dmy&timezone=UTC', file);
  expect(preview).toMatchObject({
    status: 201,
    body: { status: 'preview', summary: { bans: { added: 2 } }, problems: [{ line: 4 }] },
  });
  expect(await api.all('/bans')).toEqual([]);
  const path = `/imports/${preview.body.id}`;
  expect((await api.post(`${path}/confirm`)).body.status).toBe('done');
  await expect.poll(() => seven.activeBans()).toEqual([`Steam_${steamId(1)}`, `Steam_${steamId(2)}`]);
  expect((await api.post(`${path}/confirm`)).status).toBe(409);
  expect((await api.all(`/bans?player=${steamId(2)}`))[0].expiresAt).toMatch(/^2100-04-0/);

  const cfg = await api.get('/export?what=bans&format=cfg');
  expect(cfg.headers.get('content-disposition')).toBe('attachment; filename="Bans.cfg"');
  expect(cfg.text).toContain(`${steamId(1)}:0`);
  expect((await api.get('/export?what=audit&format=csv')).text).toContain('rest');
  expect((await api.get('/export?what=audit&format=cfg')).body.error.field).toBe('format');
  const again = await api.post('/imports', (await api.get('/export?what=bans')).text);
  expect(again.body.summary.bans).toMatchObject({ added: 0, alreadyHere: 2 });
  await api.delete(`/imports/${again.body.id}`);
  expect(await api.all('/imports')).toMatchObject([{ fileName: 'old.csv' }]);

  expect((await api.post(`${path}/undo`)).body.error.code).toBe('confirmation_required');
  expect((await api.post(`${path}/undo`, { confirm: true })).body.removed.bans).toBe(2);
  await expect.poll(() => seven.activeBans()).toEqual([]);
  expect((await api.get(path)).body.status).toBe('undone');
  expect((await api.post('/imports', '')).body.error.field).toBe('body');
  const form = await api.send('post', '/imports', csv, { 'content-type': 'multipart/form-data; boundary=x' });
  expect(form.body.error.message).toMatch(/--data-binary/);
});

it('breaks the download of an export that fails, rather than end it as if it were whole', async () => {
  const world = await startWorld({ allowErrors: /export was cut off/ });
  const api = await apiClient(world);
  const executor = world.db.getExecutor();
  const execute = executor.executeQuery.bind(executor);
  const failing = vi
    .spyOn(executor, 'executeQuery')
    .mockImplementation((query) =>
      query.sql.includes('as key') ? Promise.reject(new Error('Connection terminated')) : execute(query),
    );
  const outcome = await api.get('/export?what=bans&format=csv').catch((error) => error);
  failing.mockRestore();
  expect(outcome).toBeInstanceOf(TypeError);
  expect(world.logs.map(({ msg }) => msg)).toContain('An export was cut off');
});

it("enforces another community's published feed, but for a player who is exempt", async () => {
  const world = await startWorld();
  const seven = await world.addSevenDays();
  const api = await apiClient(world);
  const theirs = await apiClient(world, 'manager', world.discord.addGuild({ name: 'Day Larks' }).owner);
  for (const n of [1, 2])
    await theirs.post('/bans', { identifierType: 'steam_id', identifierValue: steamId(n) });
  const { url } = (await theirs.post('/published-feed/url', { state: 'on' })).body;
  expect((await theirs.get('/published-feed/url')).body).toEqual({ url });

  const feed = { name: 'Larks', url, mode: 'enforce' };
  expect((await api.post('/feeds', feed)).body.error.code).toBe('confirmation_required');
  const added = await api.post('/feeds', { ...feed, confirm: true });
  await expect.poll(() => seven.activeBans()).toHaveLength(2);
  expect(await api.all('/feeds')).toMatchObject([{ name: 'Larks', listed: 2, bans: 2 }]);
  expect(added.text).not.toContain(new URL(url).pathname);

  await api.put(`/feed-exemptions/${steamId(1)}`);
  await expect.poll(() => seven.activeBans()).toEqual([`Steam_${steamId(2)}`]);
  expect(await api.all('/feed-exemptions')).toEqual([{ type: 'steam_id', value: steamId(1) }]);
  expect((await api.delete(`/feed-exemptions/${steamId(1)}`)).body.banned).toBe(1);
  expect((await api.delete(`/feeds/${added.body.id}`)).body.lifted).toBe(2);
  await expect.poll(() => seven.activeBans()).toEqual([]);
});
