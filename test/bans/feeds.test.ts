import type { ServerResponse } from 'node:http';
import { expect, it } from 'vitest';
import { prove } from '../access/helpers.ts';
import type { Member } from '../support/discord/index.ts';
import { DAY, eosId, HOUR, MINUTE, SECOND, startWorld, steamId } from '../support/harness.ts';
import {
  addCommunity,
  banLine,
  bannedIds,
  bansOf,
  importFile,
  logged,
  serveList,
} from '../transfer/support.ts';

const REFRESH = 15 * MINUTE;

async function enforce(member: Member, name: string, url: string, options = {}) {
  return member.press(await member.run('feed add', { name, url, mode: 'enforce', ...options }), 'Confirm');
}

it('enforces a list in both games, follows its changes, and ends its bans with it', async () => {
  const world = await startWorld();
  const [seven, squad] = [await world.addSevenDays(), await world.addSquad()];
  const member = world.guild.addMember('robin');
  await member.run('link', { id: steamId(1) });
  const list = await serveList(banLine(1) + banLine(2) + banLine(9, new Date('2020-01-01')));
  expect((await enforce(world.owner, 'Allies', list.url)).plain).toMatch(/lists 2 ids[\s\S]*2 bans/);
  await expect.poll(() => seven.activeBans().sort()).toEqual([`Steam_${steamId(1)}`, `Steam_${steamId(2)}`]);

  const until = new Date('2090-01-01');
  list.body = banLine(2, until) + banLine(3);
  await world.advance(REFRESH - MINUTE);
  expect(await bannedIds(world)).toEqual([steamId(1), steamId(2)]);
  await world.advance(MINUTE);
  await squad.changeMap();
  expect([...squad.bans.keys()]).toEqual([steamId(2), steamId(3)]);
  expect((await bansOf(world))[1]).toMatchObject({ expiresAt: until, feedName: 'Allies', status: 'active' });
  expect(await logged(world, /refreshed: 1 ban added, 1 ban changed and 1 ban lifted/)).toHaveLength(1);

  await world.owner.press(await world.owner.run('feed remove', { feed: 'allies' }), 'Confirm');
  expect(await bannedIds(world)).toEqual([]);
  expect(await logged(world, /feed/)).toHaveLength(3);
  expect(member.dms).toEqual([]);
  const audit = await world.db.selectFrom('audit').selectAll().execute();
  expect(JSON.stringify([audit, world.logs]) + world.discord.everythingSent()).not.toContain('private-path');
});

it('changes nothing when the list has not changed', async () => {
  const world = await startWorld();
  await enforce(
    world.owner,
    'Allies',
    (await serveList(banLine(1) + banLine(2, new Date('2090-01-01')))).url,
  );
  await logged(world, /feed/);
  const state = () =>
    world.db
      .selectFrom('orgs')
      .innerJoin('feeds', 'orgId', 'orgs.id')
      .select(['revision', 'fetchedAt'])
      .executeTakeFirstOrThrow();
  const before = await state();
  await world.advance(REFRESH);
  const after = await state();
  expect(after.fetchedAt).not.toEqual(before.fetchedAt);
  expect(after.revision).toBe(before.revision);
});

it('keeps an id banned while any enforcing feed lists it', async () => {
  const world = await startWorld();
  await world.moderator.run('ban', { player: steamId(2), reason: 'Ours', duration: '5m' });
  const [first, second] = [
    await serveList(banLine(1) + banLine(2) + banLine(3)),
    await serveList(banLine(1)),
  ];
  await enforce(world.owner, 'First', first.url);
  await enforce(world.owner, 'Second', second.url);
  const holders = async () =>
    Object.fromEntries(
      (await bansOf(world))
        .filter(({ status }) => status === 'active')
        .map((ban) => [ban.identifierValue, ban.feedName]),
    );
  expect(await holders()).toEqual({ [steamId(1)]: 'First', [steamId(2)]: null, [steamId(3)]: 'First' });

  await world.advance(5 * MINUTE);
  await world.advance(5 * SECOND);
  expect((await holders())[steamId(2)]).toBe('First');

  await importFile(world.owner, banLine(3));
  await world.owner.press(await world.owner.run('feed remove', { feed: 'First' }), 'Confirm');
  expect(await holders()).toEqual({ [steamId(1)]: 'Second', [steamId(3)]: null });
});

it('spares staff and exempt players at every refresh, until the exemption is taken back', async () => {
  const world = await startWorld();
  await prove(world, world.moderator, 1);
  const list = await serveList([1, 2, 3, 4].map((n) => banLine(n)).join(''));
  await enforce(world.owner, 'Allies', list.url);
  expect((await world.moderator.run('feed exempt', { player: steamId(2) })).plain).toMatch(/1 ban lifted/);
  await world.moderator.run('unban', { player: steamId(3) });

  list.body += banLine(5);
  await world.advance(REFRESH);
  expect(await bannedIds(world)).toEqual([steamId(4), steamId(5)]);
  expect((await world.moderator.run('feed list')).plain).toMatch(
    new RegExp(`Exempt.*${steamId(2)}.*${steamId(3)}`),
  );

  await world.moderator.run('feed exempt', { player: steamId(2), remove: true });
  await prove(world, world.owner, 4);
  await world.advance(REFRESH);
  expect(await bannedIds(world)).toEqual([steamId(2), steamId(5)]);
});

it('keeps the last good list through failures, and alerts once', async () => {
  const world = await startWorld();
  const list = await serveList('<html><body>Sign in</body></html>');
  expect((await world.owner.run('feed add', { name: 'Allies', url: list.url })).plain).toMatch(/web page/);
  list.body = banLine(1);
  expect((await world.moderator.run('feed add', { name: 'Allies', url: list.url })).plain).toMatch(
    /manager level/,
  );
  await enforce(world.owner, 'Allies', list.url);

  for (const body of [500, '<html><body>Sign in</body></html>', `Admin=${steamId(2)}:Clan`, steamId(2), '']) {
    list.body = body;
    await world.advance(REFRESH);
    expect(await bannedIds(world)).toEqual([steamId(1)]);
  }
  expect(await logged(world, /could not be read/)).toHaveLength(1);
  expect((await world.owner.run('feed list')).plain).toMatch(/suddenly empty/);

  list.body = banLine(1);
  await world.advance(REFRESH);
  expect(await logged(world, /can be read again/)).toHaveLength(1);
});

it('refuses a private address unless those are allowed', async () => {
  const world = await startWorld({ env: { ALLOW_PRIVATE_HOSTS: 'false' } });
  const list = await serveList(banLine(1));
  expect((await world.owner.run('feed add', { name: 'Allies', url: list.url })).plain).toMatch(
    /^❌.*private/,
  );
  expect((await importFile(world.owner, banLine(1))).plain).toMatch(/Imported/);
});

it('refreshes one feed while another hangs', async () => {
  const world = await startWorld();
  const [slow, quick] = [await serveList(banLine(1)), await serveList(banLine(2))];
  await enforce(world.owner, 'A slow one', slow.url);
  await enforce(world.owner, 'Quick', quick.url);
  const held = new Promise<ServerResponse>((resolve) => {
    slow.body = resolve;
  });
  quick.body = banLine(3);
  const sweeping = world.advance(REFRESH);
  await expect.poll(() => bannedIds(world)).toEqual([steamId(1), steamId(3)]);
  (await held).end(banLine(4));
  await sweeping;
  expect(await bannedIds(world)).toEqual([steamId(3), steamId(4)]);
});

it('alerts once when a listed player joins, and bans nobody', async () => {
  const world = await startWorld();
  const squad = await world.addSquad();
  const soon = new Date(world.clock.now().getTime() + HOUR);
  await world.owner.run('feed add', {
    name: 'Allies',
    url: (await serveList(banLine(1) + banLine(2) + banLine(3, soon))).url,
  });
  await world.owner.run('feed add', {
    name: 'Zombies',
    url: (await serveList(banLine(4))).url,
    scope: '7dtd',
  });
  await world.moderator.run('feed exempt', { player: steamId(2) });
  await world.advance(DAY);
  const seen = async (count: number) => {
    const online = world.db.selectFrom('accounts').select('id').where('online', '=', true);
    await expect.poll(() => world.advance(MINUTE).then(() => online.execute())).toHaveLength(count);
  };
  const join = (n: number) => squad.join({ name: `Player ${n}`, steam: steamId(n), eos: eosId(n) });

  for (const n of [1, 2, 3, 4]) join(n);
  await seen(4);
  await world.restart();
  join(5);
  await seen(5);
  const alerts = await logged(world, /is listed by/);
  expect(alerts.map(({ plain }) => plain)).toEqual([
    expect.stringMatching(/Player 1[\s\S]*Allies\*\*: Cheating/),
  ]);
  expect(alerts[0]?.buttons).toEqual(['Ban everywhere']);
  expect(await bansOf(world)).toEqual([]);
});

it('publishes only its own active bans, at an address that can be rotated and turned off', async () => {
  const world = await startWorld();
  const { owner, moderator } = world;
  await moderator.run('ban', { player: steamId(1), reason: 'Cheating', note: 'For staff' });
  await moderator.run('ban', { player: steamId(2), reason: 'Watch', shadow: true });
  await moderator.run('ban', { player: '203.0.113.7', reason: 'Address' });
  await moderator.run('ban', { player: steamId(3), reason: 'Lifted' });
  await moderator.run('unban', { player: steamId(3) });
  await enforce(owner, 'Allies', (await serveList(banLine(4))).url);
  const addressIn = ({ plain }: { plain: string }) => /http\S+bans\.cfg/.exec(plain)?.[0] ?? '';

  expect((await moderator.run('feed publish')).plain).toMatch(/manager level/);
  const first = addressIn(await owner.run('feed publish'));
  expect(await (await fetch(first)).text()).toBe(banLine(1));
  const second = addressIn(
    await owner.press(await owner.run('feed publish', { state: 'rotate' }), 'Confirm'),
  );
  expect([(await fetch(first)).status, (await fetch(second)).status]).toEqual([404, 200]);
  await owner.press(await owner.run('feed publish', { state: 'off' }), 'Confirm');
  expect((await fetch(second)).status).toBe(404);
});

it('does not keep a lifted ban alive between two orgs that follow each other', async () => {
  const world = await startWorld();
  const other = await addCommunity(world);
  await world.moderator.run('ban', { player: steamId(1), reason: 'Cheating' });
  for (const [from, to] of [
    [world.owner, other.owner],
    [other.owner, world.owner],
  ] as const) {
    const [url = ''] = /http\S+bans\.cfg/.exec((await from.run('feed publish')).plain) ?? [];
    await enforce(to, 'Partner', url);
  }
  expect(await bannedIds(world)).toEqual([steamId(1), steamId(1)]);

  await world.moderator.run('unban', { player: steamId(1) });
  await world.advance(REFRESH);
  expect(await bannedIds(world)).toEqual([]);
});
