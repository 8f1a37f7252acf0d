import { expect, it } from 'vitest';
import { atLeast, type Level } from '../../../src/access/levels.ts';
import { ROUTES } from '../../../src/http/web/routes.ts';
import { pathValues } from '../../browser/pages.ts';
import { steamId } from '../../support/harness.ts';
import { signIn, WebClient } from '../../support/web.ts';
import { appealed, atTheDesk, signInAt } from './community.ts';

/** It is in the first community's reasons and names, and must never reach anyone else. */
const PRIVATE = 'Zanzibar';
const MARKUP = `<img src=x onerror="1">`;

/** The least that each part needs, written out here and not read from the product. The first match counts. */
const NEEDS: [RegExp, Level | 'public'][] = [
  [/^\w+ \/(?!app(\/|$))|\/app\/(enter\/|signed-out)/, 'public'],
  [/^GET \/app\/groups\/(tags|seeding)$/, 'viewer'],
  [/^POST \/app\/groups($|\/(tags|seeding)|\/:groupId\/(terms|delete|roles|tags))/, 'manager'],
  [/^GET \/app$|\/app\/(sessions|sign-out|groups)/, 'member'],
  [/\/app\/(settings|import|export)/, 'manager'],
  [/^POST |\/(new|selection|kick|warn|watch)$/, 'moderator'],
  [/^GET /, 'viewer'],
];

async function community() {
  const { world } = await atTheDesk();
  const { owner, guild } = world;
  await appealed(world, 1, `${PRIVATE} ${MARKUP}`, `${PRIVATE} ${MARKUP}`);
  await owner.run('group create', { name: PRIVATE });
  await owner.run('import', { file: { name: `${PRIVATE}.txt`, data: Buffer.from(steamId(5)) } });
  const values = await pathValues(world);
  const leader = guild.addMember('leader');
  await owner.run('group create', { name: 'Clan' });
  await owner.run('group transfer', { group: 'Clan', user: leader });

  const routes = ROUTES.map((route) => {
    const name = `${route.method} ${route.path}`;
    const path = route.path.replace(/:(\w+)/g, (_whole, param) => String(values[param] ?? 1));
    return { ...route, name, path, needs: NEEDS.find(([pattern]) => pattern.test(name))?.[1] };
  });
  const fields = {
    _confirmed: 'yes',
    bans: '1',
    reason: 'No',
    decision: 'approve',
    name: 'Mine',
  };
  const visit = (client: WebClient, { method, path }: (typeof routes)[number]) =>
    method === 'GET' ? client.get(path) : client.post(path, fields);
  const changes = () =>
    world.db
      .selectFrom('audit')
      .select('id')
      .where('orgId', '=', String(values.orgId))
      .where('source', '=', 'web')
      .execute();
  return { world, leader, routes, guarded: routes.filter(({ needs }) => needs !== 'public'), visit, changes };
}

it("refuses every page and form with no session, too low a level, or another community's session", async () => {
  const { world, leader, guarded, visit, changes } = await community();
  const other = world.discord.addGuild({ name: 'Others' });
  const stranger = await signIn(world, other.owner);
  const staff: [Level, WebClient][] = [
    ['member', await signIn(world, leader)],
    ['viewer', await signInAt(world, 'viewer')],
    ['moderator', await signInAt(world, 'moderator')],
  ];
  const before = await changes();

  const faults: string[] = [];
  for (const route of guarded) {
    const expectPage = async (who: string, client: WebClient, isRight: (status: number) => boolean) => {
      const { status, html } = await visit(client, route);
      if (!isRight(status) || (who !== 'staff' && html.includes(PRIVATE)))
        faults.push(`${route.name}, ${who}: ${status}`);
    };
    // Requests with no session are limited to two a second.
    await world.moveClock(500);
    await expectPage('no session', new WebClient(world.url), (status) => status === 401);
    for (const [level, client] of staff) {
      const tooLow = [route.needs, route.level].some((needed) => !atLeast(level, needed as Level));
      const notTheirGroup = ROUTES.some(
        ({ path, method }) => `${method} ${path}` === route.name && path.includes(':groupId'),
      );
      if (tooLow || (notTheirGroup && route.method === 'POST'))
        await expectPage(
          'staff',
          client,
          (status) => status === 403 || (!tooLow && status >= 400 && status < 500),
        );
      else if (level === 'member' && notTheirGroup)
        await expectPage(level, client, (status) => status === 403 || status === 404);
    }
    if (route.path.endsWith('/sign-out')) continue;
    const namesOurs = /:(number|\w+Id)/.test(route.name);
    await expectPage(
      'another community',
      stranger,
      (status) => status < 500 && (!namesOurs || status >= 400),
    );
  }
  expect(faults).toEqual([]);
  expect(await changes()).toEqual(before);
  expect(guarded.length).toBeGreaterThan(25);
});

it('shows the owner every page, with what was typed as text', async () => {
  const { world, routes, visit } = await community();
  const owner = await signIn(world);
  const pages = routes.filter(({ method, needs }) => method === 'GET' && needs !== 'public');
  const shown = [];
  for (const route of pages) shown.push({ name: route.name, ...(await visit(owner, route)) });
  expect(
    shown.filter(({ status, html }) => status !== 200 || html.includes('<img')).map(({ name }) => name),
  ).toEqual([]);
  expect(shown.find(({ name }) => name === 'GET /app/bans/:number')?.text).toContain(MARKUP);
});

it('answers nonsense in any path, query or form with a page and not a failure', async () => {
  const { world } = await community();
  const owner = await signIn(world);
  const nonsense = '%00%F0%9F%92%A9%27';
  const query = ['q', 'cursor', 'status', 'server', 'ban', 'player', 'show'].map(
    (name) => `${name}=${nonsense}`,
  );
  const failures: string[] = [];
  for (const { method, path, level } of ROUTES.filter((route) => !route.path.endsWith('/sign-out'))) {
    const address = path.replace(/:\w+/g, nonsense);
    const tries =
      method === 'POST'
        ? [
            owner.post(address),
            owner.post(address, { 'claimed-accounts': '{', _page: '//x', reason: '\0', bans: 'x' }),
          ]
        : (level === 'public' ? query.slice(0, 1) : query).map((part) => owner.get(`${address}?${part}`));
    for (const page of await Promise.all(tries))
      if (page.status >= 500) failures.push(`${method} ${page.path}`);
  }
  expect(failures).toEqual([]);
});

it('does nothing with a form from a page of the community that was signed in to before', async () => {
  const { world } = await community();
  const other = world.discord.addGuild({ name: 'Others' });
  await other.owner.run('ban', { player: steamId(7), reason: 'Theirs' });
  const browser = await signIn(world);
  const oldTab = await browser.get('/app/bans/1');
  browser.cookies.set(
    'gatehouse_session',
    (await signIn(world, other.owner)).cookies.get('gatehouse_session') ?? '',
  );
  expect((await oldTab.press('Save')).text).toContain('belongs to another community');
  expect((await browser.get('/app/bans/1')).text).toContain('Reason Theirs');
});
