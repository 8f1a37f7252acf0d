import iconv from 'iconv-lite';
import { describe, expect, it } from 'vitest';
import type { ReadResult } from '../../src/formats/read/read-file.ts';
import { A, B, EOS, read } from './files.ts';

const C = '76561198000000003';
const [A2, B2, C3] = ['STEAM_0:1:19867136', 'STEAM_1:0:19867137', '[U:1:39734275]'];
const END = '2035-01-01';
const UNIX = 2051222400;

/** Each row as its id, its end or status, and its reason or group. */
const rowsOf = ({ bans, members }: ReadResult) => [
  ...bans.map((ban) => [
    ban.identifierValue,
    ban.status === 'lifted' ? 'lifted' : ban.expiresAt?.toJSON().slice(0, 10),
    ban.reason,
    ban.name,
  ]),
  ...members.map((row) => [row.identifierValue, row.expiresAt?.toJSON().slice(0, 10), row.group, row.name]),
];
const never = undefined;

const FILES: [format: string, text: string, rows: unknown[][], problemLines: number[]][] = [
  [
    'squad-admins',
    `Group=WL:reserve\n\nAdmin=${A}:WL // [X] Zoë @zoe Expiration: ${END}T00:00:00.000Z\nAdmin=${EOS}:WL // [X] Expiration: 2099-01-01  Expiration: 2020-01-01T00:00:00.000Z\nAdmin=${B}:WL // Bo until 1 May\nAdmin=${C}:WL // Expiration: soon\n`,
    [
      [A, END, 'WL', '[X] Zoë @zoe'],
      [EOS, '2020-01-01', 'WL', '[X] Expiration: 2099-01-01'],
      [B, never, 'WL', 'Bo until 1 May'],
    ],
    [5, 6],
  ],
  [
    'rust-bans',
    `# ours\nbanid ${A} "Zoë \\"Z\\"" "Toxic // #12" -1\nbanid ${B} "Bo" "Spam" ${UNIX}\nbanid ${C} "Cy" "x" 0\nunban ${C}\nbanid ${C} "Cy\\" "x" ${UNIX}\nbanid ${C} "Cy" "x" 1y\nbanid ${C} "Cy" "x" 24\nkick ${C}\nserver.writecfg\n`,
    [
      [A, never, 'Toxic // #12', 'Zoë "Z"'],
      [B, END, 'Spam', 'Bo'],
      [C, 'lifted', 'x', 'Cy'],
    ],
    [6, 7, 8, 9],
  ],
  [
    'rust-users',
    `ownerid ${A} "Zoë" "no reason"\nskipqueueid ${B} "unnamed" ""\nmoderatorid ${C} "Cy" ""\nremovemoderator ${C}\n`,
    [
      [A, never, 'owner', 'Zoë'],
      [B, never, 'skipqueue', undefined],
    ],
    [4],
  ],
  [
    'source-bans',
    `banid 0 ${A2} // Zoë\n//banid 0 ${B2}\nremoveid ${B2}\nbanid 0.0 ${C3} kick\nremoveid ${C3}\nbanid 60 ${B2}\nwriteid\naddip 0 192.0.2.7\naddip 0 198.51.100.0\naddip 0 0.0.0.0\nsm_unban ${B2}\n`,
    [
      [A, never, 'Zoë', undefined],
      [C, 'lifted', '', undefined],
      ['192.0.2.7', never, '', undefined],
      ['198.51.100.0/24', never, '', undefined],
    ],
    [3, 6, 10, 11],
  ],
  [
    'sourcebans',
    [
      'bid,ip,authid,name,created,ends,length,reason,adminIp,RemovedBy,RemoveType,RemovedOn,type',
      `1,192.0.2.5,${A2},Zoë,1700000000,1700000000,0,Aimbot,192.0.2.1,NULL,NULL,NULL,0`,
      `2,,${B2},Bo,1700000000,${UNIX},351222400,Spam,192.0.2.1,\\N,\\N,\\N,0`,
      `3,,${C3},Cy,1700000000,1700000000,0,Oops,192.0.2.1,1,U,1700000500,0`,
      '4,192.0.2.9,,Di,1600000000,1600003600,3600,Proxy,192.0.2.1,0,E,1600003700,1',
      '5,,STEAM_ID_PENDING,Ed,1700000000,1700000000,0,x,192.0.2.1,NULL,NULL,NULL,0',
    ].join('\n'),
    [
      [A, never, 'Aimbot', 'Zoë'],
      [B, END, 'Spam', 'Bo'],
      [C, 'lifted', 'Oops', 'Cy'],
      ['192.0.2.9', '2020-09-13', 'Proxy', 'Di'],
    ],
    [6],
  ],
  [
    'sourcebans',
    `bid,authid,name,created,ends,length,reason,RemoveType,type\n1,${A2},Zoë,1700000000,1700000000,0,Muted,,1\n`,
    [],
    [2],
  ],
  [
    'csmm',
    JSON.stringify({
      server: { authToken: 'made-up-token' },
      cronJobs: [],
      banEntries: [
        {
          id: 1,
          createdAt: 1.7e12,
          steamId: A,
          bannedUntil: UNIX * 1000,
          reason: 'Duping',
          unbanned: false,
          server: 1,
        },
        {
          id: 2,
          createdAt: 1.7e12,
          steamId: `EOS_${EOS}`,
          bannedUntil: UNIX * 1000,
          reason: 'x',
          unbanned: true,
          server: 1,
        },
      ],
      players: [
        { steamId: A, name: 'Zoë' },
        { steamId: B, name: 'Bo' },
      ],
    }),
    [
      [A, END, 'Duping', 'Zoë'],
      [EOS, 'lifted', 'x', undefined],
    ],
    [],
  ],
];

describe.each(FILES)('%s', (format, text, rows, problemLines) => {
  it('gives its rows, and reports each line that it leaves out', async () => {
    const result = await read(text);
    expect(result.format).toBe(format);
    expect(rowsOf(result)).toEqual(rows);
    expect(result.problems.map(({ line }) => line)).toEqual(problemLines);
  });

  it('reads the same in other encodings and line ends', async () => {
    const expected = await read(text);
    for (const ends of ['\n', '\r\n', '\r']) {
      for (const encoding of ['utf8', 'utf-16le', 'utf-16be', 'windows-1252']) {
        const { faults: _, ...result } = await read(
          iconv.encode(text.replaceAll('\n', ends), encoding, { addBOM: true }),
        );
        expect(expected).toMatchObject(result);
      }
    }
  });
});

it('counts the lengths in a script from the start that is given', async () => {
  const start = '2034-12-31';
  for (const file of [`banid ${A} "Bo" "x" 24`, `banid ${A} "Bo" "x" 1d`, `banid 1440 ${A2}`]) {
    expect((await read(file)).problems).toMatchObject([{ option: 'start' }]);
    expect((await read(file, { start })).bans).toMatchObject([{ expiresAt: new Date(END) }]);
  }
});

describe('BattleMetrics pages', () => {
  const ban = (id: string, orgWide = true) => ({
    type: 'ban',
    attributes: { expires: null, orgWide, identifiers: [{ type: 'steamID', identifier: id }] },
    relationships: { server: { data: { id: '42' } } },
  });
  const page = (id: string, next?: string) => ({ meta: { total: 2 }, data: [ban(id)], links: { next } });

  it('says when pages are missing, and not when all are there', async () => {
    expect((await read(JSON.stringify(page(A, 'more')))).problems).toMatchObject([
      { message: expect.stringContaining('1 of 2') },
    ]);
    expect((await read(JSON.stringify([page(A, 'more'), page(B)]))).problems).toEqual([]);
  });

  it('says that a ban was for one server, until it is given a scope', async () => {
    const file = JSON.stringify([ban(A, false), ban(B)]);
    expect((await read(file)).problems).toMatchObject([
      { option: 'scope', message: expect.stringContaining('one server') },
    ]);
    expect(await read(file, { values: 'server 42=eu' })).toMatchObject({
      bans: [{ scope: 'EU' }, { scope: undefined }],
      problems: [],
    });
  });
});

it('names the encoding option when a code page breaks JSON', async () => {
  const file = iconv.encode(JSON.stringify([{ steamId: A, reason: '可能' }]), 'shift_jis');
  expect((await read(file)).problems).toMatchObject([
    { option: 'encoding', message: expect.stringContaining('encoding option') },
  ]);
  expect((await read(file, { encoding: 'shift_jis' })).bans).toMatchObject([{ reason: '可能' }]);
});

it('reports a player in a part of serveradmin.xml that the game does not have', async () => {
  const result = await read(
    `<adminTools><users><user userid="${A}"/></users>\n<bans><ban userid="${B}"/></bans></adminTools>`,
  );
  expect(result).toMatchObject({ bans: [], problems: [{ line: 2 }], entries: { total: 2, ignored: 1 } });
});
