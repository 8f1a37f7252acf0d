import { expect, it } from 'vitest';
import { hllId } from '../support/games/hll.ts';
import { A, B, ends, read } from './files.ts';

const OLD_ID = '00000000-0000-4000-8000-000000000001';
const VIPS = [
  `${A} Ann the [1st] 3000-01-01T00:00:00+00:00`,
  `${B} Bö 2031-05-01T12:00:00.123456+02:00`,
  `${hllId(1)} 2226-12-20T00:00:00+00:00`,
  `${OLD_ID} Cy from Game Pass`,
];

const members = (result) =>
  result.members.map((row) => [
    row.identifierType,
    row.identifierValue,
    row.name,
    row.expiresAt?.toISOString(),
  ]);

it.each([
  ['UTF-8', Buffer.from(VIPS.join('\n'))],
  ['UTF-16 with CRLF', Buffer.from(`\ufeff${VIPS.join('\r\n')}\r\n`, 'utf16le')],
])("reads CRCON's VIPs in %s, with both of its ways to say no end", async (_, bytes) => {
  const result = await read(bytes);
  expect(result).toMatchObject({
    format: 'crcon-vips',
    bans: [],
    problems: [],
    entries: { total: 4, read: 4 },
  });
  expect(members(result)).toEqual([
    ['steam_id', A, 'Ann the [1st]', undefined],
    ['steam_id', B, 'Bö', '2031-05-01T10:00:00.123Z'],
    ['hll_id', hllId(1), undefined, undefined],
    ['hll_id', '459c7999f440244b163b38e375fededd', 'Cy from Game Pass', undefined],
  ]);
});

it('reads the export whose rows are joined by /n', async () => {
  expect(members(await read(`${A} Ann/nat/n${hllId(1)} Bo`))).toEqual([
    ['steam_id', A, 'Ann/nat', undefined],
    ['hll_id', hllId(1), 'Bo', undefined],
  ]);
});

it('makes no VIP permanent for a date that it cannot read', async () => {
  const result = await read(`${VIPS[0]}\n${B} Bo 01/02/2031\nnobody Cy 3000-01-01T00:00:00+00:00`);
  expect(result.members).toHaveLength(1);
  expect(result.problems.map(({ line }) => line)).toEqual([2, 3]);
});

const record = (player_id: string, rest = {}) => ({
  id: 1,
  player_id,
  reason: 'Banned until {banned_until}',
  formatted_reason: 'Cheating',
  created_at: '2026-01-02T03:04:05.678901+00:00',
  expires_at: null,
  is_active: true,
  player: { names: [{ name: 'Ann' }] },
  blacklist: { name: 'Default', servers: null, sync: 'kick_only' },
  ...rest,
});
const page = (total: number, ...records: object[]) => ({
  result: { records, page: 1, total },
  failed: false,
});
const RECORDS = [record(A), record(hllId(1), { expires_at: '2031-01-01T00:00:00+00:00' })];

it.each([
  ['one page', page(2, ...RECORDS)],
  ['a list of pages', RECORDS.map((each) => page(2, each))],
  ['only the result', page(2, ...RECORDS).result],
  ['only the records', RECORDS],
])("reads CRCON's blacklist as %s", async (_, json) => {
  const result = await read(JSON.stringify(json, null, 2));
  expect(result).toMatchObject({ format: 'crcon-blacklist', problems: [], entries: { total: 2, read: 2 } });
  expect(ends(result)).toEqual([
    [A, null],
    [hllId(1), '2031-01-01T00:00:00.000Z'],
  ]);
  expect(result.bans).toMatchObject([
    { reason: 'Cheating', name: 'Ann', bannedAt: new Date('2026-01-02T03:04:05.678Z') },
    { identifierType: 'hll_id' },
  ]);
});

it('reports missing pages, a blacklist for some servers and a record with no end, and bans nobody inactive', async () => {
  const records = [
    record(A, { blacklist: { servers: [2] } }),
    record(B, { expires_at: undefined }),
    record(hllId(1), { is_active: false }),
  ];
  const result = await read(JSON.stringify(page(120, ...records)));
  expect(ends(result)).toEqual([[A, null]]);
  expect(result.entries).toMatchObject({ total: 3, read: 1, reported: 1, ignored: 1 });
  expect(result.problems.map(({ message }) => message).join(' ')).toMatch(
    /some servers.*expires_at.*3 of 120/,
  );
});
