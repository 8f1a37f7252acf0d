import { sql } from 'kysely';
import { expect, it } from 'vitest';
import { findText } from '../../src/db/search/find.ts';
import { BANNED_IDS, NAMES, REASONS, USERNAMES } from '../../src/db/search/sources.ts';
import { seedBans, seedPlayers } from '../bench/seed.ts';
import { startWorld, steamId } from '../support/harness.ts';
import { signIn } from '../support/web.ts';

/** Enough for their texts to be packed into blocks, with some left over. */
const SIZE = 1_100;

async function largeCommunity() {
  const world = await startWorld();
  const members = Array.from({ length: SIZE }, (_, n) => ({
    id: `9${n}`.padEnd(18, 'x'),
    username: `user${n}.`,
  }));
  await seedPlayers(world.db, members);
  await seedBans(world.db, SIZE);
  await sql`update org_bans set reason = 'Offence ' || number || ' of ÄRGER'`.execute(world.db);
  const { id: orgId } = await world.db.selectFrom('orgs').select('id').executeTakeFirstOrThrow();
  const stored = async () =>
    (await sql`select string_agg(texts, '') as texts from search_blocks`.execute(world.db)).rows[0].texts;
  return { world, orgId, stored };
}

it('finds just what reading every row would, before and after rows change, go and come', async () => {
  const { world, orgId, stored } = await largeCommunity();
  const { db } = world;
  const agree = async (searches) => {
    for (const [source, typed, count] of searches) {
      const { ids, partial, test } = await findText(db, orgId, source, typed);
      const { rows } = await sql`select id from ${source.table} where ${test}`.execute(db);
      expect([typed, rows.length, partial]).toEqual([typed, count, count >= 300]);
      expect(rows.map(({ id }) => id)).toEqual(expect.arrayContaining(ids));
      expect(new Set(ids).size).toBe(Math.min(count, 300));
    }
  };
  await agree([
    [NAMES, 'SOLDIER 109', 11],
    [NAMES, 'ｓoldier  77', 11],
    [NAMES, 'sold', SIZE],
    [NAMES, '1soldier', 0],
    [NAMES, '%', 0],
    [USERNAMES, 'User7.', 1],
    [USERNAMES, '.\u0001user', 0],
    [REASONS, 'offence 64 ', 1],
    [REASONS, 'ÄRGER', SIZE],
    [BANNED_IDS, steamId(65).slice(-9), 1],
  ]);
  expect(await stored()).toMatch(/soldier 77\b.*/);

  await sql`update accounts set name = 'Renamed' where name in ('Soldier 1', 'Soldier 64', 'Soldier 65')`.execute(
    db,
  );
  await sql`update players set username = 'other' where username = 'user7.'`.execute(db);
  await sql`delete from players where username = 'user76.'`.execute(db);
  await sql`update org_bans set reason = 'Forgotten', identifier_type = 'ip', identifier_value = '192.0.2.1' where number = 65`.execute(
    db,
  );
  expect(await stored()).not.toMatch(
    new RegExp(`soldier (64|77)\\b|user(7|76)\\.|offence 65 |${steamId(65)}`),
  );
  const afterwards = [
    [NAMES, 'renamed', 3],
    [NAMES, 'soldier 77', 10],
    [USERNAMES, 'other', 1],
    [USERNAMES, 'user76.', 0],
    [REASONS, 'forgot', 1],
    [BANNED_IDS, '192.0', 0],
  ];
  await sql`insert into players (org_id, username, created_at) values (${orgId}, 'latest', now())`.execute(
    db,
  );
  await agree([...afterwards, [USERNAMES, 'latest', 1]]);

  await sql`update accounts set name = name || '!'`.execute(db);
  await agree([...afterwards, [NAMES, '!', SIZE - 1]]);
  expect(await stored()).toContain('renamed!');
});

it("counts a large group's members anew once it has changed", async () => {
  const world = await startWorld();
  await world.owner.run('group create', { name: 'Everyone' });
  await sql`
    with added as (
      insert into players (org_id, created_at) select id, now() from orgs, generate_series(1, 5000) returning id
    )
    insert into memberships (group_id, player_id, source, created_at)
    select groups.id, added.id, 'manual', now() from groups, added
  `.execute(world.db);
  const listed = async () => (await world.owner.run('list-groups')).plain;
  for (const _ of [1, 2]) expect(await listed()).toContain('5,000');
  await world.owner.run('group add', { group: 'Everyone', player: steamId(1) });
  expect(await listed()).toContain('5,001');
});

it('searches a large community from the dashboard and by autocomplete', async () => {
  const { world } = await largeCommunity();
  const web = await signIn(world);
  const shown = async (path, pattern) => [...new Set((await web.get(path)).text.match(pattern))];
  expect(await shown('/app/bans?q=offence+77+of', /Offence \d+/g)).toEqual(['Offence 77']);
  expect((await shown('/app/bans?q=offence', /Offence \d+/g))[0]).toBe(`Offence ${SIZE}`);
  expect(await shown('/app/players?q=soldier+777', /Soldier \d+/g)).toEqual(['Soldier 777']);
  expect(await shown('/app/players?q=user776.', /Soldier \d+/g)).toEqual(['Soldier 777']);
  expect((await shown('/app/players?q=sold', /Soldier \d+/g)).length).toBeGreaterThan(20);
  const offered = (player) => world.owner.autocomplete('ban', { player }, 'player');
  expect((await offered('soldier 777')).map(({ name }) => name)).toEqual([
    expect.stringContaining('Soldier 777'),
  ]);
  expect((await offered('sol'))[0].name).toMatch(/^Soldier 1\b/);
});
