import { expect, it } from 'vitest';
import { minecraftUuid } from '../support/games/mojang.ts';
import { ends, read } from './files.ts';

const [ANN, BO] = [minecraftUuid(1), minecraftUuid(2)];
const TERMS = { created: '2026-07-30 22:31:50 +0200', source: 'Server', expires: 'forever' };
const readList = (...entries: unknown[]) => read(JSON.stringify(entries, null, 2));

it('reads banned-players.json, with the zone of each date', async () => {
  const result = await readList(
    { uuid: ANN.toUpperCase(), name: 'Ann', ...TERMS, reason: 'Griefing' },
    { uuid: BO, ...TERMS, expires: '2040-01-01 00:30:00 -0500' },
  );
  expect(result).toMatchObject({ format: 'minecraft-bans', problems: [], entries: { total: 2, read: 2 } });
  expect(ends(result)).toEqual([
    [ANN, null],
    [BO, '2040-01-01T05:30:00.000Z'],
  ]);
  expect(result.bans[0]).toMatchObject({
    name: 'Ann',
    reason: 'Griefing',
    bannedAt: new Date('2026-07-30T20:31:50Z'),
  });
});

it.each([
  ['an end that cannot be read', { uuid: BO, name: 'Bo', ...TERMS, expires: 'next week' }],
  ['no end', { uuid: BO, name: 'Bo' }],
  ['only a name', { name: 'Bo', ...TERMS }],
  ['a UUID with no dashes', { uuid: BO.replaceAll('-', ''), name: 'Bo', ...TERMS }],
  ['a key that may lift it', { uuid: BO, name: 'Bo', ...TERMS, active: false }],
  ['an address', { ip: '192.0.2.10', ...TERMS }],
  ['nothing', {}],
])('reports an entry with %s, and bans nobody for it', async (_, entry) => {
  const result = await readList(entry, { uuid: ANN, name: 'Ann', ...TERMS });
  expect(ends(result)).toEqual([[ANN, null]]);
  expect(result.entries).toMatchObject({ total: 2, read: 1, reported: 1 });
});

it('points out an end that the game itself could not read', async () => {
  const result = await readList({ uuid: ANN, name: 'Ann', ...TERMS, expires: '2040-01-01' });
  expect(ends(result)).toEqual([[ANN, '2040-01-01T00:00:00.000Z']]);
  expect(result.problems[0]?.message).toContain('treating the ban as permanent');
});

it('reads banned-ips.json', async () => {
  const result = await readList(
    { ip: '192.0.2.10', ...TERMS, reason: 'Bots' },
    { ip: '<unknown>', ...TERMS },
  );
  expect(result).toMatchObject({ format: 'minecraft-ip-bans', entries: { read: 1, reported: 1 } });
  expect(result.bans).toMatchObject([
    { identifierType: 'ip', identifierValue: '192.0.2.10', reason: 'Bots' },
  ]);
});

it.each([
  ['whitelist', { uuid: ANN, name: 'Ann' }],
  ['operators', { uuid: ANN, name: 'Ann', level: 4, bypassesPlayerLimit: false }],
])('reads members of %s, and no ban', async (group, entry) => {
  const members = [{ identifierType: 'minecraft_uuid', identifierValue: ANN, name: 'Ann', group }];
  expect(await readList(entry)).toMatchObject({ bans: [], problems: [], members });
});

it.each([
  { uuid: ANN, name: 'Ann', comment: 'a friend' },
  { uuid: ANN.replaceAll('-', ''), name: 'Ann' },
])('bans nobody for a whitelist that was edited into %o', async (entry) => {
  expect(await readList(entry)).toMatchObject({
    format: 'minecraft-whitelist',
    bans: [],
    entries: { reported: 1 },
  });
});

it('leaves a list of players with reasons to be read as a table', async () => {
  const result = await readList({ uuid: ANN, name: 'Ann', reason: 'Griefing' });
  expect([result.format, ends(result)]).toEqual(['json', [[ANN, null]]]);
});

it('refuses usercache.json, whose dates could pass for the ends of bans', async () => {
  const result = await readList({ name: 'Ann', uuid: ANN, expiresOn: '2040-01-01 00:00:00 +0000' });
  expect(result.refusal).toContain('lists everyone who has played');
});
