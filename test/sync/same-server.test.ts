import { once } from 'node:events';
import { type AddressInfo, connect, createServer } from 'node:net';
import { expect, it, onTestFinished } from 'vitest';
import { SevenDaysSim } from '../support/games/seven-days.ts';
import { MINUTE, startWorld, steamId } from '../support/harness.ts';
import type { World } from '../support/world.ts';
import { ban, logged, settle, steam, unban } from './helpers.ts';

/** A second port that leads to the same game server, as an SSH tunnel does. */
async function tunnelTo({ port }: SevenDaysSim) {
  const tunnel = createServer((near) => {
    const far = connect(port, '127.0.0.1');
    near
      .on('error', () => far.destroy())
      .pipe(far.on('error', () => near.destroy()))
      .pipe(near);
  }).listen(0, '127.0.0.1');
  await once(tunnel, 'listening');
  onTestFinished(() => void tunnel.close());
  return (tunnel.address() as AddressInfo).port;
}

async function add(world: World, name: string, host: string, port: number) {
  const form = await world.owner.run('server add', { name, game: '7dtd', host, port });
  return world.owner.submit(form, { password: 'sim-password' });
}

const remove = async (world: World, server: string) =>
  world.owner.press(await world.owner.run('server remove', { server }), 'Confirm');

/** Player 1 has an admin entry and an in-game ban, both under a ban of ours. */
async function coveredWorld() {
  const world = await startWorld();
  const seven = await world.addSevenDays();
  seven.console(`ban add ${steam(1)} 90 days "Duping"`);
  seven.admins.set(steam(1), 1);
  await expect.poll(() => logged(world, /banned in the game/)).toHaveLength(1);
  await ban(world, 1);
  await settle(world);
  expect([seven.bans.get(steam(1))?.reason, seven.admins.size]).toEqual([
    expect.stringMatching(/^Cheating/),
    0,
  ]);
  return { world, seven };
}

it.each([
  ['under another name and spelling of its host', 'Other', async (sim: SevenDaysSim) => sim.port],
  ['under its name at a new address', 'Navezgane', tunnelTo],
])('puts back what our ban covered on a server that is added again %s', async (_how, name, portOf) => {
  const { world, seven } = await coveredWorld();
  await remove(world, 'Navezgane');
  await add(world, name, 'localhost', await portOf(seven));
  await settle(world);
  await unban(world, 1);
  await settle(world);
  expect([seven.bans.get(steam(1))?.reason, seven.admins.get(steam(1))]).toEqual(['Duping', 1]);
});

it('puts nothing back on another machine, and all of it when the server points at the first again', async () => {
  const { world, seven } = await coveredWorld();
  const other = await SevenDaysSim.start({ now: world.clock.now, frameMs: 2 });
  world.sims.push(other);
  await world.owner.run('server edit', { server: 'Navezgane', port: other.port });
  await expect.poll(() => other.activeBans()).toEqual([steam(1)]);
  await world.restart();
  await unban(world, 1);
  await settle(world);
  expect([other.activeBans(), other.admins.size]).toEqual([[], 0]);

  await world.owner.run('server edit', { server: 'Navezgane', port: seven.port });
  await expect
    .poll(() => [seven.bans.get(steam(1))?.reason, seven.admins.get(steam(1))])
    .toEqual(['Duping', 1]);
});

it('still knows which slots are ours after the server is added again', async () => {
  const world = await startWorld();
  const seven = await world.addSevenDays();
  seven.admins.set(steam(2), 100);
  await world.owner.run('group create', { name: 'VIP' });
  await world.owner.run('group add', { group: 'VIP', player: steamId(1) });
  await world.owner.run('server whitelist', { server: 'Navezgane', mode: 'reserved' });
  await expect.poll(() => seven.admins.has(steam(1))).toBe(true);
  await remove(world, 'Navezgane');
  await add(world, 'Other', '127.0.0.1', seven.port);
  await expect.poll(() => [...seven.admins.keys()]).toEqual([steam(2)]);
});

it('refuses another spelling of a host that it has, by add or by edit', async () => {
  const world = await startWorld();
  const { port } = await world.addSevenDays();
  await world.addSevenDays('Other');
  const again = { host: 'localhost', port };
  const added = await world.owner.run('server add', { name: 'Twin', game: '7dtd', ...again });
  const edited = await world.owner.run('server edit', { server: 'Other', ...again });
  for (const { plain } of [added, edited]) expect(plain).toContain('"Navezgane" is at that host and port');
});

it.each(['stored under two spellings', 'reached through a tunnel'])(
  'sends nothing through the second of one game server %s, until the first is removed',
  async (how) => {
    const world = await startWorld();
    const seven = await world.addSevenDays();
    if (how.startsWith('stored')) {
      await world.addSevenDays('Twin');
      await world.db.updateTable('servers').set({ consoleAddress: null }).execute();
      await world.db
        .updateTable('servers')
        .set({ host: 'localhost', port: seven.port })
        .where('name', '=', 'Twin')
        .execute();
      await world.restart();
    } else await add(world, 'Twin', '127.0.0.1', await tunnelTo(seven));
    await ban(world, 1, { scope: 'Navezgane' });
    await ban(world, 2, { scope: 'Twin' });
    await expect.poll(() => logged(world, /Twin.*same game server as "Navezgane"/)).toHaveLength(1);
    await world.advance(6 * MINUTE);
    await world.owner.run('server test', { server: 'Navezgane' });
    expect((await world.owner.run('server test', { server: 'Twin' })).plain).toContain('same game server');
    expect(seven.activeBans()).toEqual([steam(1)]);
    expect(seven.commands.filter((command) => command.startsWith('ban remove'))).toEqual([]);

    await remove(world, 'Navezgane');
    await world.owner.run('server test', { server: 'Twin' });
    await expect.poll(() => seven.activeBans()).toEqual([steam(2)]);
  },
);

it('leaves a game server to the community that had it first, without naming it', async () => {
  const world = await startWorld();
  const seven = await world.addSevenDays();
  const { owner } = world.discord.addGuild({ name: 'Rivals' });
  const reply = await world.addServer(seven, { name: 'Ours', game: '7dtd' }, owner);
  expect(reply.plain).toContain('Another community here already manages');
  expect(reply.plain).not.toContain('Navezgane');
  expect((await world.owner.run('server test', { server: 'Navezgane' })).plain).toContain('is connected');
});
