import type { ServerResponse } from 'node:http';
import { expect, it } from 'vitest';
import { SLICE } from '../../src/db/sql.ts';
import { MINUTE, startWorld, steamId } from '../support/harness.ts';
import {
  adminsFile,
  grants,
  listed,
  logged,
  makeGroup,
  remoteList,
  SECRET_PATH,
  serve,
  steamIds,
} from './helpers.ts';

const group = 'Guests';

it('takes members and never permissions, when set, on demand and every 15 minutes', async () => {
  const world = await startWorld();
  const { owner } = world;
  const url = await makeGroup(owner, group);
  const remote = await remoteList(adminsFile({ Friends: [1, 2], Admins: [3] }));
  await owner.run('group add', { group, player: steamId(1) });

  expect((await owner.run('group import', { group, url: remote.url })).plain).toMatch(/3 added, 0 removed/);
  expect([...(await grants(url)).values()]).toEqual([['reserve'], ['reserve'], ['reserve']]);
  expect((await owner.run('group remove', { group, player: steamId(2) })).plain).toMatch(
    /remote list keeps them in/,
  );
  await owner.run('group import', { group, 'remote-group': 'friends' });
  expect(await listed(url)).toEqual(steamIds(1, 2));

  remote.body = adminsFile({ Friends: [4], Admins: [3] });
  await world.advance(14 * MINUTE);
  expect(await listed(url)).toEqual(steamIds(1, 2));
  await world.advance(MINUTE);
  expect(await listed(url)).toEqual(steamIds(1, 4));

  remote.body = adminsFile({ Friends: [5] });
  await owner.run('group import', { group });
  expect(await listed(url)).toEqual(steamIds(1, 5));

  await owner.press(await owner.run('group import', { group, stop: true }), 'Confirm');
  await world.advance(15 * MINUTE);
  expect(await listed(url)).toEqual(steamIds(1));
  expect(remote.fetches).toBe(4);
});

it('keeps the last good members through each kind of failure, alerts once, and never shows the address', async () => {
  const world = await startWorld();
  const url = await makeGroup(world.owner, group);
  const good = adminsFile({ Friends: [1, 2] });
  const remote = await remoteList(good);
  await world.owner.run('group import', { group, url: remote.url, 'remote-group': 'Friends' });
  const failures = [
    [503, good, /HTTP 503/],
    [200, '<!doctype html><html><body>Sign in</body></html>', /web page/],
    [200, adminsFile({ Others: [3] }), /no group called "Friends". It has "Others"/],
    [200, adminsFile({ Friends: [], Others: [3] }), /suddenly empty/],
    [200, `${steamId(3)}:0 //Cheating\n`, /not give an admin list/],
  ] as const;

  for (const [index, [status, body, cause]] of failures.entries()) {
    Object.assign(remote, { status, body });
    await world.advance(15 * MINUTE);
    await world.advance(15 * MINUTE);
    expect((await world.owner.run('group import', { group })).plain).toMatch(cause);
    expect((await world.owner.run('group show', { group })).plain).toMatch(cause);
    expect(await listed(url)).toEqual(steamIds(1, 2));
    Object.assign(remote, { status: 200, body: good });
    await world.advance(15 * MINUTE);
    await world.advance(15 * MINUTE);
    const alerts = await logged(world, /remote list/);
    expect(alerts.slice(index * 2)).toEqual([
      expect.stringMatching(cause),
      expect.stringMatching(/recovered/),
    ]);
  }
  const audit = await world.db.selectFrom('audit').selectAll().execute();
  expect(JSON.stringify([audit, world.logs]) + world.discord.everythingSent()).not.toContain(SECRET_PATH);
});

it('keeps its members when the whole file is empty, and its address when a new one fails', async () => {
  const world = await startWorld();
  const url = await makeGroup(world.owner, group);
  const [remote, broken] = [await remoteList(adminsFile({ Friends: [1] })), await remoteList('')];
  broken.status = 404;
  await world.owner.run('group import', { group, url: remote.url });
  expect((await world.owner.run('group import', { group, url: broken.url })).plain).toMatch(/^❌.*HTTP 404/);
  remote.body = '';
  await world.advance(15 * MINUTE);
  expect(await logged(world, /suddenly empty/)).toHaveLength(1);
  expect(await listed(url)).toEqual(steamIds(1));
});

it('lets only an instance admin follow a private address, which then keeps working', async () => {
  const world = await startWorld({ env: { ALLOW_PRIVATE_HOSTS: 'false' } });
  const url = await makeGroup(world.owner, group);
  const remote = await remoteList(adminsFile({ Friends: [1] }));
  expect((await world.owner.run('group import', { group, url: remote.url })).plain).toMatch(
    /private address/,
  );
  expect(remote.fetches).toBe(0);

  await world.guild
    .addMember('admin', { id: world.discord.ownerId })
    .run('group import', { group, url: remote.url });
  remote.body = adminsFile({ Friends: [2] });
  await world.advance(15 * MINUTE);
  expect(await listed(url)).toEqual(steamIds(2));
});

it('refreshes the others while one remote hangs, and drops its answer once a newer one is in', async () => {
  const world = await startWorld();
  const urls = [
    await makeGroup(world.owner, 'Before'),
    await makeGroup(world.owner, 'Slow'),
    await makeGroup(world.owner, 'After'),
  ];
  const quick = await remoteList(adminsFile({ Friends: [1] }));
  const held: ServerResponse[] = [];
  let requests = 0;
  const slow = await serve((_request, response) => {
    requests += 1;
    if (requests === 2) held.push(response);
    else response.end(adminsFile({ Friends: [requests] }));
  });
  for (const name of ['Before', 'Slow', 'After'])
    await world.owner.run('group import', { group: name, url: name === 'Slow' ? slow : quick.url });
  const all = () => Promise.all(urls.map(listed));

  quick.body = adminsFile({ Friends: [2] });
  const sweep = world.advance(15 * MINUTE);
  await expect.poll(all).toEqual([steamIds(2), steamIds(1), steamIds(2)]);
  await expect.poll(() => held.length).toBe(1);
  await world.owner.run('group import', { group: 'Slow' });
  held[0]?.end(adminsFile({ Friends: [9] }));
  await sweep;
  expect(await all()).toEqual([steamIds(2), steamIds(3), steamIds(2)]);
});

it('takes the whole of a list that needs several transactions', async () => {
  const { owner } = await startWorld();
  const url = await makeGroup(owner, group);
  const numbers = Array.from({ length: SLICE + 10 }, (_, n) => n + 1);
  const remote = await remoteList(adminsFile({ Friends: numbers }));
  expect((await owner.run('group import', { group, url: remote.url })).plain).toContain(
    `${numbers.length} added`,
  );
  expect(await listed(url)).toEqual(steamIds(...numbers));
  expect((await owner.run('group import', { group })).plain).toContain('0 added, 0 removed');
});
