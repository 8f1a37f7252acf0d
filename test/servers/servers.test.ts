import { expect, it } from 'vitest';
import { addStaff, ban, listed, served } from '../bans/helpers.ts';
import { SevenDaysSim } from '../support/games/seven-days.ts';
import { SquadSim } from '../support/games/squad.ts';
import { startWorld, steamId } from '../support/harness.ts';

it('takes the password only in a modal, stores it encrypted, and sends a new server every active ban', async () => {
  const world = await startWorld();
  await ban(world, 1);
  await ban(world, 2);
  await world.moderator.run('unban', { player: steamId(2) });
  const seven = await world.addSevenDays();
  await expect.poll(() => seven.activeBans()).toEqual([listed(1)]);

  const { password } = await world.db.selectFrom('servers').select('password').executeTakeFirstOrThrow();
  const stored = JSON.stringify([password, await world.db.selectFrom('drafts').selectAll().execute()]);
  for (const encoding of ['utf8', 'base64url', 'hex'] as const)
    expect(stored).not.toContain(Buffer.from(seven.password).toString(encoding));
  const add = { name: 'x', game: 'squad', password: 'x' };
  await expect(async () => world.owner.run('server add', add)).rejects.toThrow('has no option "password"');
  expect((await world.owner.run('server list')).plain).toMatch(
    /Navezgane\*\* is connected[\s\S]*NAVEZGANE, 7DTD/,
  );
});

it('says whether a connection was refused, timed out, had the wrong password or met another game', async () => {
  const world = await startWorld();
  const add = async (
    name: string,
    game: string,
    prepare: (sim: SevenDaysSim) => unknown,
    password?: string,
  ) => {
    const sim = await SevenDaysSim.start({ frameMs: 2 });
    world.sims.push(sim);
    await prepare(sim);
    const form = await world.owner.run('server add', { name, game, host: `127.0.0.1:${sim.port}` });
    return (await world.owner.submit(form, { password: password ?? sim.password })).plain;
  };

  expect(await add('Off', '7dtd', (sim) => sim.down())).toMatch(/Added[\s\S]*connection was refused/);
  expect(await add('Typo', '7dtd', () => {}, 'not-it')).toContain('did not accept the password');
  expect(await add('Other', 'squad', () => {})).toContain('does not answer like');
  expect(await add('Frozen', '7dtd', (sim) => Object.assign(sim, { fault: 'hang' }))).toContain('timed out');

  const form = await world.owner.run('server edit', { server: 'Typo', password: true });
  expect((await world.owner.submit(form, { password: 'sim-password' })).plain).toContain('is connected');
  await world.sims[0]?.up();
  expect((await world.moderator.run('server test', { server: 'off' })).plain).toContain('is connected');
});

it('serves Squad without RCON, and rotates and removes its addresses only after asking', async () => {
  const world = await startWorld();
  const { owner } = world;
  const squad = await world.addSquad('Narva', { rcon: false });
  const status = async (url?: string) => (await fetch(url ?? '')).status;
  expect((await owner.run('server urls', { server: 'narva' })).plain).toMatch(
    /RemoteAdminListHosts\.cfg[\s\S]*admins\.cfg[\s\S]*RemoteBanListHosts\.cfg[\s\S]*bans\.cfg/,
  );
  expect((await world.moderator.run('server urls', { server: 'narva' })).plain).toContain('manager level');
  const reply = await ban(world, 1);
  expect(reply.plain).toMatch(/Narva\*\*: pending.*map change/);
  await squad.changeMap();
  await expect.poll(() => reply.plain).toContain('Narva**: synced');

  const rotate = await owner.run('server rotate', { server: 'Narva' });
  expect(await status(squad.banListUrl)).toBe(200);
  const fresh = /http\S+bans\.cfg/.exec((await owner.press(rotate, 'Confirm')).text)?.[0];
  expect(await status(squad.banListUrl)).toBe(404);
  expect(await served(fresh)).toContain(steamId(1));

  await owner.press(await owner.run('server remove', { server: 'Narva' }), 'Confirm');
  expect(await status(fresh)).toBe(404);
  expect((await owner.run('server list')).plain).toContain('no servers');
});

it('refuses bad details before anyone types a password', async () => {
  const world = await startWorld();
  const { port } = await world.addSevenDays();
  const cases = [
    [{ name: 'NAVEZGANE' }, /already/],
    [{ name: 'all' }, /stands for other servers/],
    [{ name: 'x'.repeat(33) }, /the most is 32/],
    [{ scopes: 'squad' }, /stands for other servers/],
    [{}, /Give the host/],
    [{ host: 'telnet://127.0.0.1/' }, /is not a host/],
    [{ host: '127.0.0.1:70000' }, /1 to 65535/],
    [{ host: '127.0.0.1', port }, /"Navezgane" is at that host and port/],
  ] as const;
  for (const [given, expected] of cases)
    expect((await world.owner.run('server add', { name: 'New', game: '7dtd', ...given })).plain).toMatch(
      expected,
    );
  expect((await world.owner.run('server urls', { server: 'Navezgane' })).plain).toContain('fetches no lists');
});

it('lets only an instance admin name a private host, and nobody a link-local one', async () => {
  const world = await startWorld({ env: { ALLOW_PRIVATE_HOSTS: 'false' } });
  const manager = await addStaff(world, 'manager');
  const admin = world.guild.addMember('host', { id: world.discord.ownerId });
  const squad = await SquadSim.start();
  const details = { name: 'Narva', game: 'squad', port: squad.port };

  for (const host of ['127.0.0.1', 'localhost', '::ffff:127.0.0.1'])
    expect((await manager.run('server add', { ...details, host })).plain).toMatch(
      /private address.*ALLOW_PRIVATE_HOSTS/,
    );
  // Nothing connects until the password modal is submitted, and here it never is.
  for (const host of ['169.254.0.1', '[fe80::1]'])
    expect((await admin.run('server add', { ...details, host })).plain).toContain('never allowed');
  expect([squad.logins, await world.db.selectFrom('servers').select('id').execute()]).toEqual([0, []]);

  expect((await world.addServer(squad, { name: 'Narva', game: 'squad' }, admin)).plain).toContain(
    'is connected',
  );
  expect((await manager.run('server edit', { server: 'Narva', scopes: 'EU' })).plain).toContain(
    'is connected',
  );
  expect((await manager.run('server edit', { server: 'Narva', host: 'localhost' })).plain).toContain(
    'private address',
  );
});
