import fc from 'fast-check';
import { expect, it } from 'vitest';
import { editGroup } from '../../src/whitelist/groups/edit.ts';
import { readRoutes } from '../../src/whitelist/groups/routes.ts';
import { fetchList, parseAdminList, parseBanList } from '../support/games/squad-lists.ts';
import { DAY, HOUR, startWorld, steamId } from '../support/harness.ts';
import {
  actorOf,
  addressIn,
  linkedMember,
  listed,
  logged,
  makeGroup,
  remoteList,
  steamIds,
} from './helpers.ts';

it('answers 304 until a change, which is in the very next response', async () => {
  const { owner } = await startWorld();
  const url = await makeGroup(owner, 'Clan');
  for (let n = 1; n <= 5; n += 1) {
    const headers = { 'if-none-match': (await fetch(url)).headers.get('etag') ?? '' };
    await owner.run('group note', { group: 'Clan', note: `Note ${n}` });
    expect((await fetch(url, { headers })).status).toBe(304);
    await Promise.all([
      owner.run('group add', { group: 'Clan', player: steamId(n) }),
      listed(url),
      listed(url),
    ]);
    expect(await (await fetch(url, { headers })).text()).toContain(steamId(n));
  }
});

it('serves empty admin lists, and still its bans, while the org is paused', async () => {
  const world = await startWorld();
  const { owner } = world;
  const squad = await world.addSquad('Narva', { rcon: false });
  const urls = [
    squad.adminListUrl ?? '',
    await makeGroup(owner, 'Clan'),
    addressIn(await owner.run('tag create', { name: 'All' })),
  ];
  await owner.run('group tag', { group: 'Clan', tag: 'All' });
  for (const player of steamIds(1, 2)) await owner.run('group add', { group: 'Clan', player });
  await owner.run('ban', { player: steamId(2), reason: 'Cheating' });
  expect(await Promise.all(urls.map(listed))).toEqual(Array(3).fill(steamIds(1)));

  await owner.press(await owner.run('org toggle'), 'Confirm');
  expect(await Promise.all(urls.map(listed))).toEqual([[], [], []]);
  expect(await fetchList(squad.banListUrl ?? '')).toContain(steamId(2));
  expect((await owner.run('group add', { group: 'Clan', player: steamId(3) })).plain).toMatch(/paused/);
  await owner.run('org toggle');
  expect(await Promise.all(urls.map(listed))).toEqual(Array(3).fill(steamIds(1)));
});

it("warns once of a server that never fetched or has stopped, and takes no browser's fetch for the server's", async () => {
  const world = await startWorld();
  const squad = await world.addSquad('Narva', { rcon: false });
  for (const url of [squad.adminListUrl, squad.banListUrl]) {
    for (const agent of ['Mozilla/5.0', 'Gatehouse/0.1'])
      await fetch(url ?? '', { headers: { 'user-agent': agent } });
  }
  await world.advance(4 * HOUR);
  await world.advance(HOUR);
  expect(await logged(world, /fetch/)).toEqual([
    expect.stringMatching(/never fetched its ban list[\s\S]*never fetched its admin list/),
  ]);

  await squad.changeMap();
  await expect.poll(() => world.advance(0).then(() => logged(world, /is fetching/))).toHaveLength(1);
  await world.advance(DAY);
  await world.advance(DAY);
  expect(await logged(world, /stopped fetching/)).toHaveLength(1);
});

it('lets no name, note or reason add a line to a list', async () => {
  const world = await startWorld();
  const { owner } = world;
  const squad = await world.addSquad('Narva', { rcon: false });
  const urls = [squad.adminListUrl ?? '', await makeGroup(owner, 'Clan')];
  const group = urls[1]?.split('/').at(-1) ?? '';
  const actor = await actorOf(world, owner);
  const member = await linkedMember(world, 1);
  const remote = await remoteList('');
  await owner.run('group add', { group, player: member.mention });
  const pieces = fc.oneof(
    fc.constantFrom(
      '\n',
      '\r',
      '\r\n',
      '\u2028',
      '\u0085',
      '\v',
      '\0',
      '//',
      ':',
      ',',
      '"',
      'Group=X:ban',
      `Admin=${steamId(666)}:GatehouseClan`,
      `${steamId(666)}:0`,
      'Banned:',
      `// gatehouse-route ${'a'.repeat(12)} ${steamId(666)}`,
    ),
    fc.string({ unit: 'binary', maxLength: 4 }),
  );
  const hostile = fc.array(pieces, { minLength: 1, maxLength: 6 }).map((parts) => `x${parts.join('')}`);
  const banned: string[] = [];

  await fc.assert(
    fc.asyncProperty(hostile, async (text) => {
      const n = 100 + banned.length;
      banned.push(steamId(n));
      await editGroup(world.bot.app, actor, { group, name: text.slice(0, 32), note: text });
      // No Discord username holds a NUL.
      member.rename(text.replaceAll('\0', ''));
      expect((await member.run('link', { id: steamId(1) })).plain).not.toMatch(/^❌/);
      remote.body = `Admin=${steamId(n + 1_000)}:Friends // ${text.replace(/[\r\n\0]/g, '')}`;
      expect((await owner.run('group import', { group, url: remote.url })).plain).toMatch(/^✅/);
      await owner.run('ban', { player: steamId(n), reason: text, note: text });

      for (const url of urls) {
        for (const agent of ['Game', 'Gatehouse/0.1']) {
          const list = await (await fetch(url, { headers: { 'user-agent': agent } })).text();
          expect(Object.fromEntries(parseAdminList(list))).toEqual({
            [steamId(1)]: ['reserve'],
            [steamId(n + 1_000)]: ['reserve'],
          });
          expect(list.match(/^(?!\/\/ gatehouse-).+$/gm)).toHaveLength(4);
          expect(readRoutes(list).byId.has(steamId(666))).toBe(false);
        }
      }
      const bans = await fetchList(squad.banListUrl ?? '');
      expect([...parseBanList(bans).keys()].sort()).toEqual(banned);
    }),
    { numRuns: 20 },
  );
});
