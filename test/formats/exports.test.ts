import { text } from 'node:stream/consumers';
import { parse } from 'csv-parse/sync';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { adapterFor } from '../../adapters/registry.ts';
import { banSchema, groupSchema } from '../../src/formats/json-export.ts';
import { writeAuditCsv, writeAuditJson } from '../../src/formats/write/audit.ts';
import { writeBansCfg, writeBansCsv, writeBansJson } from '../../src/formats/write/bans.ts';
import { writeAdminsCfg, writeGroupsCsv, writeGroupsJson } from '../../src/formats/write/groups.ts';
import { bans, groups, RUNS } from './arbitraries.ts';
import { A, B, EOS, ends, read } from './files.ts';

const lists = adapterFor('squad').servedLists;
if (!lists) throw new Error('Squad serves no lists');

const NOW = new Date('2030-01-01T00:00:00Z');
const steam = (value: string) => ({ type: 'steam_id', value }) as const;
const ban = (fields: object) =>
  banSchema.parse({
    identifierType: 'steam_id',
    identifierValue: A,
    bannedAt: NOW.toJSON(),
    expiresAt: null,
    status: 'active',
    ...fields,
  });
const group = (name: string, members: object[], active = true) =>
  groupSchema.parse({
    name,
    active,
    permissions: ['reserve'],
    members: members.map((member) => ({ source: 'manual', expiresAt: null, ...member })),
  });

describe.each([
  ['JSON', writeBansJson],
  ['CSV', writeBansCsv],
])('bans as %s', (_, write) => {
  it('come back the same', async () => {
    const property = fc.asyncProperty(bans, async (rows) => {
      const result = await read(await text(write(rows)));
      expect(result.problems).toEqual([]);
      expect(result.bans.map((row) => banSchema.parse(JSON.parse(JSON.stringify(row))))).toEqual(rows);
    });
    await fc.assert(property, RUNS);
  });

  it('keep all of the history of one player', async () => {
    const rows = [ban({ status: 'lifted' }), ban({ status: 'lifted' }), ban({}), ban({ scope: 'EU' })];
    const statuses = (await read(await text(write(rows)))).bans.map(({ status }) => status);
    expect(statuses).toEqual(['lifted', 'lifted', 'active', 'active']);
  });

  it('are written from slices, with no field that the format lacks', async () => {
    async function* slices() {
      for (let n = 0n; n < 1200n; n++)
        yield { ...ban({ identifierValue: String(BigInt(A) + n) }), token: 'hidden' };
    }
    const file = await text(write(slices()));
    expect(file).not.toContain('hidden');
    expect((await read(file)).bans).toHaveLength(1200);
  });
});

it('writes no CSV cell that a spreadsheet would run or round, whichever separator it splits at', async () => {
  const property = fc.asyncProperty(bans, async (rows) => {
    const records: string[][] = parse(await text(writeBansCsv(rows)), { bom: true });
    const cells = records.flat().flatMap((cell) => cell.split(/[;\t\n]/));
    expect(cells.filter((cell) => /^(?: *[=+\-@]|\d{16})/.test(cell))).toEqual([]);
  });
  await fc.assert(property, RUNS);
});

it('puts in Bans.cfg only what a server should enforce', async () => {
  const rows = [
    ban({
      identifierType: 'discord_id',
      identifierValue: '200000000000000001',
      covers: [steam(B)],
      expiresAt: NOW.toJSON(),
    }),
    ban({ status: 'lifted' }),
    ban({ shadow: true }),
    ban({ identifierType: 'eos_id', identifierValue: EOS, reason: `x\n${A}:0 Banned:${A}:0` }),
  ];
  expect(ends(await read(await text(writeBansCfg(rows, lists))))).toEqual([
    [B, NOW.toJSON()],
    [EOS, null],
  ]);
});

describe('groups', () => {
  it('come back the same from JSON', async () => {
    const property = fc.asyncProperty(groups, async (rows) => {
      const result = await read(await text(writeGroupsJson(rows)));
      expect(result.problems).toEqual([]);
      expect(result.groups.map(({ line: _, ...rest }) => rest)).toEqual(rows);
    });
    await fc.assert(property, RUNS);
  });

  it('give the same members from CSV as from JSON', async () => {
    const property = fc.asyncProperty(groups, async (rows) => {
      const [csv, json] = [
        await read(await text(writeGroupsCsv(rows))),
        await read(await text(writeGroupsJson(rows))),
      ];
      const [fromCsv, fromJson] = [csv, json].map((result) => ({
        groups: result.groups.map(({ name, permissions, active, scope }) => [
          name,
          permissions,
          active,
          scope ?? null,
        ]),
        members: result.members.map(({ line: _, person: __, ...rest }) => rest),
        problems: result.problems,
      }));
      expect(fromCsv).toEqual(fromJson);
    });
    await fc.assert(property, RUNS);
  });

  it('keep their names in Admins.cfg as far as it allows, without those who are out', async () => {
    const rows = [
      group('Élite VIP', [
        { ids: [steam(A)], name: `Bo\nAdmin=${B}:EliteVIP` },
        { ids: [steam(B)], expiresAt: NOW.toJSON() },
      ]),
      group('elite-vip', [
        {
          ids: [
            { type: 'eos_id', value: EOS },
            { type: 'xbl_id', value: '1' },
          ],
        },
      ]),
      group('Off', [{ ids: [steam(B)] }], false),
    ];
    expect(await read(await text(writeAdminsCfg(rows, NOW, lists)))).toMatchObject({
      groups: [{ name: 'EliteVIP', permissions: ['reserve'] }, { name: 'elitevip2' }],
      members: [
        { identifierValue: A, group: 'EliteVIP' },
        { identifierValue: EOS, group: 'elitevip2' },
      ],
      problems: [],
    });
  });

  it('are read from the list that we serve', async () => {
    const list = lists.startAdmins();
    const page = list.page([
      { ids: [steam(A)], name: 'Bo', groups: [{ name: 'VIP', permissions: ['reserve'] }] },
    ]);
    const served = list.heading(new Set(page.labels)) + page.text;
    const result = await read(served);
    expect(result).toMatchObject({ groups: [{ permissions: ['reserve'] }], problems: [] });
    expect(result.members).toMatchObject([{ identifierValue: A, group: result.groups[0]?.name }]);
  });
});

describe('the audit', () => {
  const row = {
    at: NOW,
    actorId: '200000000000000001',
    action: 'ban_created',
    resourceType: 'org_ban',
    resourceId: '=1',
    source: 'rest',
    address: null,
    details: { reason: 'a, "b"' },
  };

  it('is written as CSV with its ids and details whole', async () => {
    expect(parse(await text(writeAuditCsv([row])), { bom: true, columns: true })).toEqual([
      {
        ...row,
        at: NOW.toJSON(),
        actorId: "'200000000000000001",
        resourceId: "'=1",
        address: '',
        details: JSON.stringify(row.details),
      },
    ]);
  });

  it('is written as JSON, which is not for importing', async () => {
    const file = await text(writeAuditJson([row]));
    expect(JSON.parse(file)).toEqual({
      format: 'gatehouse',
      version: 1,
      audit: [{ ...row, at: NOW.toJSON() }],
    });
    expect((await read(file)).refusal).toContain('no bans or groups');
  });
});
