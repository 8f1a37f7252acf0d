import { describe, expect, it, onTestFinished } from 'vitest';
import { adapterFor, adapters, slotKindsOf } from '../../adapters/registry.ts';
import { MINUTE, SECOND } from '../support/harness.ts';
import { logged, settle } from '../sync/helpers.ts';
import { beforeAdding, communityOn, EVERY_GAME } from './stage.ts';

const CODE = /\b[B-Z]{8}\b/;

it('runs against every game in the registry', () => {
  expect(new Set(EVERY_GAME.map(({ game }) => game))).toEqual(new Set(adapters.map(({ game }) => game)));
});

describe.each(EVERY_GAME)('$title', (game) => {
  it('has what its adapter declares, and lets go of the socket', async () => {
    const sim = await game.start({ frameMs: 1 });
    onTestFinished(() => sim.stop());
    const adapter = adapterFor(game.game);
    const { port, password, serverOptions: options } = sim;
    const connection = await adapter.connect({ host: '127.0.0.1', port, password, options });
    expect({
      bans: !!connection.bans,
      tell: !!connection.tell,
      slots: Object.keys(connection.slots ?? {}).sort(),
    }).toEqual({
      bans: adapter.can.banList,
      tell: adapter.can.tell,
      slots: slotKindsOf(game.game).sort(),
    });
    const ann = sim.person(1, 'Ann');
    sim.join(ann);
    const [listed] = (await connection.listPlayers()) ?? [];
    expect(listed).toMatchObject({ name: 'Ann', ids: expect.arrayContaining([sim.idOf(ann)]) });
    expect(!!listed?.address).toBe(adapter.can.addressBans === 'kicked');

    expect([await connection.kick(listed, 'Out'), await connection.kick(listed, 'Out')]).toMatchObject([
      { ok: true },
      { ok: true },
    ]);
    expect(sim.online).toEqual([]);
    await connection.close();
    await expect(connection.listPlayers()).rejects.toMatchObject({ kind: 'closed' });
    await expect.poll(() => sim.connections).toBe(0);
  });

  it('puts a banned player off, and nobody else, whatever the reason holds', async () => {
    const { world, sim, ban, check } = await communityOn(game);
    const [ann, bo] = [sim.person(1, 'Ann'), sim.person(2, 'Bo')];
    for (const player of [ann, bo]) sim.join(player);
    expect((await check()).plain).toContain('2 players online');

    const reply = await ban(ann, { reason: `@a "x" '; kick Bo\nkick Bo \\` });
    await expect.poll(() => reply.plain).toContain('Main**: synced');
    expect(reply.plain).toContain('Ann');
    expect(sim.online.map(({ name }) => name)).toEqual(['Bo']);
    await settle(world);
  });

  it('kicks on command, and warns in the game or says that it cannot', async () => {
    const { world, sim, can, typed, check } = await communityOn(game);
    const ann = sim.person(1, 'Ann');
    sim.join(ann);
    await check();
    const warned = await world.moderator.run('warn', { player: typed(ann), reason: 'Last chance' });
    expect(warned.plain.includes('has not reached them')).toBe(!can.tell);
    expect(sim.told.some(({ text }) => text.includes('Last chance'))).toBe(can.tell);

    expect((await world.moderator.run('kick', { player: typed(ann), reason: 'Out' })).plain).toContain(
      'Kicked',
    );
    expect(sim.online).toEqual([]);
    expect(sim.join(ann)).toBe(true);
  });

  it('kicks on sight for a name, and says whether it can enforce an address', async () => {
    const { world, sim, can, check } = await communityOn(game);
    await world.moderator.run('ban', { player: 'name:Griefer', reason: 'Griefing' });
    for (const player of [sim.person(1, 'Griefer'), sim.person(2, 'Bo')]) sim.join(player);
    await check();
    expect(sim.online.map(({ name }) => name)).toEqual(['Bo']);

    const refuses = async (player: string) =>
      (await world.owner.run('ban', { player, reason: 'Evasion' })).plain.includes('Main** cannot enforce');
    expect(await refuses('198.51.100.7')).toBe(can.addressBans === 'none');
    expect(await refuses('203.0.113.0/28')).toBe(can.addressBans !== 'kicked');
  });

  it('alerts once when it is down, and says when it has recovered', async () => {
    const { world, sim, ban } = await communityOn(game);
    await sim.down();
    const reply = await ban(sim.person(1));
    await expect.poll(() => logged(world, /Main\*\* cannot be reached/)).toHaveLength(1);
    expect(reply.plain).not.toContain('Main**: synced');
    await sim.up();
    await world.advance(MINUTE);
    await expect.poll(() => logged(world, /Main\*\* has recovered/)).toHaveLength(1);
    await expect.poll(() => reply.plain).toContain('Main**: synced');
    expect(logged(world, /cannot be reached/)).toHaveLength(1);
  });

  it('names a wrong password, and connects once the right one is typed', async () => {
    const { world, sim } = await beforeAdding(game);
    const { owner } = world;
    const details = {
      name: 'Main',
      game: game.game,
      host: '127.0.0.1',
      port: sim.port,
      ...sim.serverOptions,
    };
    const added = await owner.submit(await owner.run('server add', details), { password: 'x'.repeat(40) });
    expect(added.plain).toMatch(/Main\*\* cannot be reached.*(password|secret)/s);
    expect('gate' in sim ? sim.gate.wrongPasswords : sim.logins).toBe(1);
    const form = await owner.run('server edit', { server: 'Main', password: true });
    expect((await owner.submit(form, { password: sim.password })).plain).toContain('Main** is connected');
  });

  it('proves a link with a code', async () => {
    const { world, sim, can, typed, check } = await communityOn(game);
    const [ann, member] = [sim.person(1, 'Ann'), world.guild.addMember('ann')];
    sim.join(ann);
    await check();
    if (can.linkProof === 'chat') {
      sim.chat('Ann', CODE.exec((await member.run('link')).plain)?.[0] ?? '');
      await world.advance(5 * SECOND);
    } else {
      await member.run('link', { id: typed(ann) });
      await expect.poll(() => sim.told).toHaveLength(1);
      await member.run('link', { code: CODE.exec(sim.told[0].text)?.[0] });
    }
    await expect
      .poll(() => world.db.selectFrom('accounts').select('name').where('verified', '=', true).execute())
      .toEqual([{ name: 'Ann' }]);
    await expect.poll(() => sim.told.length).toBe(can.tell ? 1 : 0);
  });

  it('rewards seeding', async () => {
    const { world, sim, check } = await communityOn(game);
    await world.owner.run('group create', { name: 'Seeders' });
    await world.owner.run('seeding set', { group: 'Seeders', below: 30, playtime: '1m', reward: '7d' });
    sim.join(sim.person(1, 'Ann'));
    const earned = async () => {
      await world.advance(20 * SECOND);
      await check();
      return world.db.selectFrom('memberships').select('source').execute();
    };
    await expect.poll(earned).toEqual([{ source: 'seeding' }]);
  });
});
