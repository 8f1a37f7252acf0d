import { afterEach, describe, expect, it, vi } from 'vitest';
import { readFile } from '../../src/formats/read/read-file.ts';
import { A, B, EOS, ends, read } from './files.ts';

const NEW_YEAR = '2035-01-01T00:00:00.000Z';
const dated = (...dates: string[]) =>
  `Steam ID;Expires\n${dates.map((date, n) => `${[A, B][n]};${date}\n`).join('')}`;

afterEach(() => vi.unstubAllEnvs());

describe('dates', () => {
  it.each([
    ...['2035/1/1', '01.01.2035', '1/1/35', '20350101', '1 Jan 2035', '01-JAN-35', '1. Januar 2035'],
    ...[
      'January 1st, 2035',
      'Mon, 01 Jan 2035 00:00:00 GMT',
      '1/1/2035 12:00:00 AM',
      '2035-01-01T05:30+05:30',
    ],
    ...['2034-12-31 19:00:00 -0500', '12/31/2034 11:00 PM UTC-1', '2051222400', '2051222400000', '49310'],
  ])('reads %s', async (date) => {
    expect(ends(await read(dated(date)))).toEqual([[A, NEW_YEAR]]);
  });

  it.each(['', 'Never', 'PERMANENT.', 'perm', '0', 'N/A'])('takes %j as permanent', async (word) => {
    expect(ends(await read(dated(word)))).toEqual([[A, null]]);
  });

  it.each(['2035-02-30', 'soon', '7', '#VALUE!', '2035-01-01 25:00', '2035-01-01 10:00 IST'])(
    'leaves out a ban that ends %j rather than making it permanent',
    async (date) => {
      const problems = [{ line: 2, message: expect.stringContaining(date) }];
      expect(await read(dated(date))).toMatchObject({ bans: [], problems });
    },
  );

  it('asks which comes first in 03/04/2030, and takes the answer', async () => {
    const file = dated('03/04/2030');
    const problems = [
      { line: 2, option: 'dates', message: expect.stringMatching(/03\/04\/2030.*dates option/) },
    ];
    expect(await read(file)).toMatchObject({ bans: [], problems });
    expect(ends(await read(file, { dates: 'dmy' }))).toEqual([[A, '2030-04-03T00:00:00.000Z']]);
    expect(ends(await read(file, { dates: 'mdy' }))).toEqual([[A, '2030-03-04T00:00:00.000Z']]);
  });

  it('lets a later day over 12 settle the order', async () => {
    expect(ends(await read(dated('03/04/2030', '12/31/2030')))[0]).toEqual([A, '2030-03-04T00:00:00.000Z']);
  });

  it("uses the process's zone, with its summer time, unless one is given", async () => {
    vi.stubEnv('TZ', 'America/New_York');
    const file = Buffer.from(dated('2030-03-10 01:30', '2030-03-10 03:30'));
    const moments = ends(await readFile(file)).map(([, end]) => end);
    expect(moments).toEqual(['2030-03-10T06:30:00.000Z', '2030-03-10T07:30:00.000Z']);
    expect(ends(await readFile(file, { timezone: 'Asia/Kolkata' }))[0]).toEqual([
      A,
      '2030-03-09T20:00:00.000Z',
    ]);
  });

  it('counts a length from the day of the ban, and asks when there is none', async () => {
    const result = await read(`SteamID,Date,Duration\n${A},2034-12-25,1 week\n${B},,3 days\n`);
    expect(ends(result)).toEqual([[A, NEW_YEAR]]);
    expect(result.problems).toMatchObject([{ line: 3 }]);
  });

  it('asks about dates under a heading that it does not know', async () => {
    expect((await read(`SteamID,Koniec\n${A},2035-01-01\n`)).refusal).toContain('"Koniec"');
  });
});

describe('layouts', () => {
  it.each([
    ['tabs', `STEAM_ID\tREASON\tEXPIRES AT\n${A}\tCheating\t2035-01-01\n`],
    ['tabs and empty cells', `Name\tNote\tSteam ID\tReason\tExpires\n\t\t${A}\tCheating\t2035-01-01\n`],
    ['a sep line', `sep=;\nSteam64;Ban reason;Unban date\n${A};Cheating;2035-01-01\n`],
    ['details above', `Exported by,Bo\nRows,1\n\nPlayer,Reason,Until\n,,\n${A},Cheating,2035-01-01,\n`],
    ['spaces and quotes', `"Steam ID" , "Reason" , "Expires"\n"${A}" , "Cheating" , "2035-01-01"\n`],
    ['a formula that keeps the id', `Steam ID,Reason,Expires\n="${A}",Cheating,2035-01-01\n`],
    ['Markdown', `| Steam ID | Reason | Expires |\n|---|---|---|\n| ${A} | Cheating | 2035-01-01 |\n`],
    ['an unknown heading for the id', `Who,Grund,Gültig bis\n${A},Cheating,01.01.2035\n`],
    [
      'names under Player',
      `ID,Player,Profile,Reason,Expires\n1,Bo,steamcommunity.com/profiles/${A},Cheating,2035-01-01`,
    ],
    ["the admin's id first", `Admin Steam ID,Steam ID,Reason,Expires\n${B},${A},Cheating,2035-01-01\n`],
    [
      'labelled identifiers',
      `Ban ID,Identifiers,Reason,Expires\n9,"name:${B}, steamID:${A}",Cheating,2035-01-01\n`,
    ],
    ['JSON objects', JSON.stringify([{ steamid64: A, reason: 'Cheating', expires_at: 2051222400 }])],
  ])('reads a table with %s', async (_, file) => {
    const bans = [{ identifierValue: A, reason: 'Cheating', expiresAt: new Date(NEW_YEAR) }];
    expect(await read(file)).toMatchObject({ bans, problems: [] });
  });

  it('counts the lines inside a quoted cell', async () => {
    const { problems } = await read(`Steam ID,Reason\n${A},"one\ntwo"\n\n123,x\n${B},a,b\n`);
    expect(problems.map(({ line }) => line)).toEqual([5, 6]);
  });

  it('reports rows that a stray quote swallows', async () => {
    const { problems } = await read(`Steam ID,Reason\n${A},"open\n${B},"x"\n`);
    expect(problems).toMatchObject([{ line: 2, message: expect.stringContaining('quote') }]);
  });

  it('asks which of two id columns is the player, and takes a heading or a number', async () => {
    const file = `First,Second,Reason\n${A},${B},x\n`;
    expect((await read(file)).problems).toMatchObject([{ line: 1, option: 'column' }]);
    expect(ends(await read(file, { column: 'second' }))).toEqual([[B, null]]);
    expect(ends(await read(file, { column: '1' }))).toEqual([[A, null]]);
  });

  it("bans both of a row's game ids as one person, but not its address or Discord account", async () => {
    const { bans } = await read(`Steam ID,EOS ID,IP,Discord ID\n${A},${EOS},192.0.2.1,200000000000000001\n`);
    expect(bans).toMatchObject([
      { identifierValue: A, person: 1 },
      { identifierValue: EOS, person: 1 },
    ]);
  });

  it('bans nobody from a column that a spreadsheet cut to 15 digits', async () => {
    const result = await read('Steam ID\n76561198000000100\n76561198000000200\n76561198000000300\n');
    expect(result.bans).toEqual([]);
    expect(result.problems[0]?.message).toContain('spreadsheet');
  });

  it.each([
    ['Status', 'Unbanned'],
    ['Active', 'FALSE'],
    ['Unbanned', 'yes'],
    ['Lifted at', '2026-01-01'],
  ])('keeps a ban lifted when %s is %s', async (heading, value) => {
    expect((await read(`Steam ID,${heading}\n${A},${value}\n`)).bans).toMatchObject([{ status: 'lifted' }]);
  });

  it('reads members from a group column, or into the group that is given', async () => {
    const file = `username,steamid64,group,expiration\nBo,${A},VIP,2035-01-01\n`;
    const member = { identifierValue: A, name: 'Bo', expiresAt: new Date(NEW_YEAR) };
    expect(await read(file)).toMatchObject({ bans: [], members: [{ ...member, group: 'VIP' }] });
    expect((await read(file, { group: 'Clan' })).members).toMatchObject([{ ...member, group: 'Clan' }]);
  });

  it('does not ban everyone on a whitelist', async () => {
    expect((await read(`Our whitelist\nName,Steam ID\nBo,${A}\n`)).problems).toMatchObject([
      { option: 'group' },
    ]);
  });
});
