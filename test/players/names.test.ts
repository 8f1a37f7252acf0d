import { sql } from 'kysely';
import { expect, it } from 'vitest';
import { nameKey } from '../../src/identifiers/name.ts';
import { UNSEEN } from '../../src/platform/unseen.ts';
import { ban, storedBans } from '../bans/helpers.ts';
import { join, seen } from '../linking/helpers.ts';
import { startWorld, steamId } from '../support/harness.ts';

it('kicks a name as it looks, and nobody else', async () => {
  const world = await startWorld();
  const squad = await world.addSquad();
  const banned = ['Bob\u200b', 'B\u2060ob', 'Ｂob\u3164'];
  for (const [n, name] of [...banned, 'Böb'].entries())
    await join(world, squad, { name, steam: steamId(n + 1) });
  await ban(world, 'name:Bob\u200b');
  for (const name of banned) await seen(world, name, false);
  await seen(world, 'Böb');
  expect((await ban(world, 'name:bo\u200db')).plain).toContain('Already banned');
});

it('enforces and lifts a name ban that was stored with its unseen marks', async () => {
  const world = await startWorld();
  const squad = await world.addSquad();
  await ban(world, 'name:Eve');
  await world.db.updateTable('orgBans').set({ identifierValue: 'E\u200bve' }).execute();
  squad.join({ name: 'Eve', steam: steamId(1) });
  await seen(world, 'Eve', false);
  await world.moderator.run('unban', { player: 'name:eve' });
  expect(await storedBans(world)).toMatchObject([{ status: 'lifted' }]);
});

it('finds a name however its spaces and apostrophes are typed', async () => {
  const world = await startWorld();
  const squad = await world.addSquad();
  await join(world, squad, { name: "[AB] Two's", steam: steamId(1) });
  for (const search of ['[AB]  Two', '[ab]\u00a0two’s']) {
    expect(await world.moderator.autocomplete('ban', { player: search }, 'player')).toHaveLength(1);
    expect((await world.moderator.run('player list', { search })).plain).toContain("Two's");
  }
});

it('gives a name the same key in the database as in the bot', async () => {
  const { db } = await startWorld();
  const characters = (from: number, to: number) =>
    Array.from({ length: to - from }, (_, n) => String.fromCodePoint(from + n));
  const marks = [
    ...characters(1, 0xd800),
    ...characters(0xe000, 0x20000),
    ...characters(0xe0000, 0xe1000),
  ].filter((character) => character.search(UNSEEN) === 0 || /[\s\p{Cc}\p{Pd}\p{Pi}\p{Pf}]/u.test(character));
  const names = [
    ...marks.map((mark) => `${mark}A${mark}${mark}b${mark}`),
    'e\u0301',
    '𝐁𝐨𝐛',
    'ΟΔΟΣ',
    'ВАСЯ',
    '',
  ];
  const { rows } = await sql<{ key: string }>`select name_key(unnest(${names}::text[])) as key`.execute(db);
  expect(rows.map(({ key }) => key)).toEqual(names.map(nameKey));
});

it('warns when a name ban matches nobody who has played', async () => {
  const world = await startWorld();
  await join(world, await world.addSquad(), { name: '[AB] Bob', steam: steamId(1) });
  expect((await ban(world, 'name:“Bob”')).plain).toContain('No player is known as');
  expect((await ban(world, 'name:[ab] bob')).plain).not.toContain('No player is known as');
});
