import { expect, it } from 'vitest';
import { adapterFor } from '../../adapters/registry.ts';
import { applyOptions } from '../../src/servers/options.ts';
import { beforeAdding } from '../conformance/stage.ts';
import { apiClient } from '../support/api.ts';
import { MinecraftSim } from '../support/games/minecraft.ts';
import { settle } from '../sync/helpers.ts';

const start = (options = {}) => MinecraftSim.start({ ...options, console: 'management' });
const minecraft = { title: 'Minecraft', game: 'minecraft', start };

it("takes a game's own options over REST, pins what the first login saw, and keeps both through edits", async () => {
  const { world, sim } = await beforeAdding(minecraft);
  const api = await apiClient(world);
  const details = {
    name: 'Blocks',
    game: 'minecraft',
    host: '127.0.0.1',
    console: 'management',
    password: sim.password,
  };
  expect((await api.post('/server-instances', details)).text).toContain('Give the port too');

  const { body } = await api.post('/server-instances', { ...details, port: sim.port });
  expect(body).toMatchObject({
    lastError: null,
    options: { console: 'management', fingerprint: expect.any(String) },
  });
  expect((await api.patch('/server-instances/Blocks', { scopes: ['EU'] })).body.options).toEqual(
    body.options,
  );
  expect(sim.logins).toBe(1);

  const other = body.options.fingerprint.replace(/^./, (digit: string) => (digit === '0' ? '1' : '0'));
  expect((await api.patch('/server-instances/Blocks', { fingerprint: other })).body.connectedAt).toBeNull();
  expect((await api.patch('/server-instances/Blocks', { fingerprint: 'none' })).body).toMatchObject({
    lastError: null,
    options: body.options,
  });
  expect((await api.patch('/server-instances/Blocks', { fingerprint: 'abc' })).text).toContain(
    'is not a fingerprint',
  );
  expect((await api.patch('/server-instances/Blocks', { console: 'management-plain' })).text).toContain(
    'A new console needs the password again',
  );

  const plain = { console: 'management-plain', password: sim.password };
  const rust = { name: 'Oxide', game: 'rust', host: '127.0.0.1', port: sim.port, fingerprint: other };
  for (const [{ body: refused }, remedy] of [
    [await api.patch('/server-instances/Blocks', { ...plain, fingerprint: other }), 'console to management'],
    [await api.post('/server-instances', rust), 'encryption to on'],
  ] as const)
    expect(refused.error).toMatchObject({
      field: 'fingerprint',
      message: expect.stringMatching(`only for TLS.*Set ${remedy}`),
    });
  expect(applyOptions(adapterFor('minecraft'), body.options, { console: 'rcon' })).toEqual({
    console: 'rcon',
  });
});

it('names players by name or UUID wherever a player is asked for, and lists single addresses', async () => {
  const { world, sim } = await beforeAdding(minecraft);
  await world.addServer(sim, { name: 'Blocks', game: 'minecraft' });
  const [ann, bo] = [sim.person(1, 'Ann'), sim.person(2, 'Bo')];
  const { owner } = world;
  await owner.press(
    await owner.run('ban', { player: 'mc:ann, mc:Bo, 198.51.100.7', reason: 'Griefing' }),
    'Confirm',
  );
  await settle(world);
  expect(sim.bannedIds().sort()).toEqual([ann.uuid, bo.uuid, '198.51.100.7'].sort());
  expect((await owner.run('player show', { player: ann.uuid })).plain).toMatch(/Ann.*Griefing/s);
  expect((await (await apiClient(world)).get('/players/mc:Bo')).status).toBe(200);
  expect((await owner.run('ban', { player: 'mc:Nobody', reason: 'x' })).plain).toContain(
    'no Minecraft player called "Nobody"',
  );

  await owner.run('unban', { player: '198.51.100.7' });
  await expect.poll(() => sim.bannedIds()).toHaveLength(2);
});
