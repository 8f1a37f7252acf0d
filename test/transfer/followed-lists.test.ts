import { expect, it } from 'vitest';
import { MINUTE, startWorld, steamId } from '../support/harness.ts';
import { listed, makeGroup, steamIds } from '../whitelist/helpers.ts';
import { banLine, bannedIds, logged, serveList } from './support.ts';

const REFRESH = 15 * MINUTE;
const DAMAGE = ['#REF!\n#REF!\n', '<html><body>502 Bad Gateway</body></html>\n', 'Loading...\n', '7656119\n'];
const TYPO = 'see our website\n';

const KINDS = {
  async group() {
    const world = await startWorld();
    const url = await makeGroup(world.owner, 'Guests');
    return {
      world,
      line: (n: number) => `Admin=${steamId(n)}:Friends\n`,
      follow: (address: string) => world.owner.run('group import', { group: 'Guests', url: address }),
      holds: () => listed(url),
    };
  },
  async feed() {
    const world = await startWorld();
    const { owner } = world;
    return {
      world,
      line: (n: number) => banLine(n),
      follow: async (url: string) =>
        owner.press(await owner.run('feed add', { name: 'Allies', url, mode: 'enforce' }), 'Confirm'),
      holds: () => bannedIds(world),
    };
  },
};

it.each(['group', 'feed'] as const)(
  'a %s that turns partly unreadable removes nobody, and staff are told once',
  async (kind) => {
    const { world, line, follow, holds } = await KINDS[kind]();
    const list = await serveList([1, 2, 3, 4].map(line).join(''));
    await follow(list.url);
    for (const damage of DAMAGE) {
      list.body = line(1) + line(5) + damage;
      await world.advance(REFRESH);
      expect(await holds()).toEqual(steamIds(1, 2, 3, 4, 5));
    }
    expect(await logged(world, /unreadable \(lines 3 and 4\), and 3 players are missing/)).toHaveLength(1);
    expect(await logged(world, /unreadable|recovered|read again/)).toHaveLength(1);

    list.body = line(1) + line(2);
    await world.advance(REFRESH);
    expect(await holds()).toEqual(steamIds(1, 2));
    expect(await logged(world, /recovered|read again/)).toHaveLength(1);
  },
);

it.each(['group', 'feed'] as const)(
  'a %s that has always had a mistyped line still removes players',
  async (kind) => {
    const { world, line, follow, holds } = await KINDS[kind]();
    const list = await serveList(TYPO + [1, 2, 3].map(line).join(''));
    expect((await follow(list.url)).plain).toContain('1 line');
    list.body = line(1) + line(2) + TYPO;
    await world.advance(REFRESH);
    expect(await holds()).toEqual(steamIds(1, 2));

    list.body = line(1) + line(4) + TYPO + TYPO;
    await world.advance(REFRESH);
    expect(await holds()).toEqual(steamIds(1, 2, 4));
  },
);

it("keeps a followed table's members when an id, a group or an end turns into an error", async () => {
  const { world, follow, holds } = await KINDS.group();
  const table = (...rows: string[]) => ['Steam ID,Group,Expires', `${steamId(1)},VIP,`, ...rows].join('\n');
  const list = await serveList(table(`${steamId(2)},VIP,`));
  await follow(list.url);
  for (const row of ['#REF!,VIP,', '#N/A', `${steamId(2)},#REF!,`, `${steamId(2)},VIP,#VALUE!`]) {
    list.body = table(row);
    expect((await world.owner.run('group import', { group: 'Guests' })).plain).toMatch(
      /0 removed[\s\S]*unreadable/,
    );
    expect(await holds()).toEqual(steamIds(1, 2));
  }
});
