import { describe, expect, it } from 'vitest';
import type { ReadOptions, ReadResult } from '../../src/formats/read/read-file.ts';
import { A, B, EOS, read } from './files.ts';

const DISCORD = '200000000000000001';
const NAMES: Record<string, string> = { [A]: 'A', [B]: 'B', [EOS]: 'EOS', [DISCORD]: 'discord' };
const VIP = { group: 'VIP' };

/** Who is banned or a member, and until when: `A B:2035-01-01 VIP/A`. */
function outcome({ bans, members }: ReadResult) {
  const rows = [...bans.filter(({ status }) => status !== 'lifted'), ...members];
  return rows
    .map((row) => {
      const end = row.expiresAt ? `:${row.expiresAt.toJSON().slice(0, 10)}` : '';
      return `${'group' in row ? `${row.group}/` : ''}${NAMES[row.identifierValue] ?? row.identifierValue}${end}`;
    })
    .join(' ');
}

describe('read with no question', () => {
  it.each<[string, string, string, ReadOptions?]>([
    ['a remark with a comma', `${A} aimbot\n${B} toxic, spam\n`, 'A B'],
    ['a first line with a comma', `${A} toxic, spam\n${B} a|b;c\n`, 'A B'],
    ['numbered lines', `#1 Bo ${A}\n#2 Cy (${B})\n`, 'A B'],
    ["a player's two ids", `Bo ${A} ${EOS}\n`, 'A EOS'],
    ['a ban that is never to be lifted', `${A} cheater, do not unban\n${B} 3D radar\n`, 'A B'],
    [
      'reasons that mention times and unbans',
      `Steam ID,Reason\n${A},5 kills in 2 minutes\n${B},cheated after being unbanned\n`,
      'A B',
    ],
    ['a time of day', `Steam ID,Reason,Date,Time\n${A},x,2024-01-01,18:00\n`, 'A'],
    ['a mention', `<@${DISCORD}>\n${A}`, 'discord A'],
    ['a Discord heading', `Discord ID\n${DISCORD}\n`, 'discord'],
    ['an unban further down', `${A}\n${B}\nunban ${B}\n`, 'A'],
    [
      'a row with another separator',
      `Steam ID,Reason,Expires\n${A},x,\n${B}\tTK\t2020-02-01\n`,
      'A B:2020-02-01',
    ],
    ['roles', `Name,Steam64,Role\nAda,${A},Admin\nBo,${B},Moderator\n`, 'Admin/A Moderator/B'],
    [
      'a unit in the heading',
      `SteamID,Date,Length (days)\n${A},2034-12-25,7\n${B},2034-12-25,0\n`,
      'A:2035-01-01 B',
    ],
    [
      'lengths under Ban time',
      `SteamID,Ban time,Date\n${A},1w,2034-12-25\n${B},perm,2034-12-25\n`,
      'A:2035-01-01 B',
    ],
    ['a length under Expires', `SteamID,Created,Expires\n${A},2034-12-25,7 days\n`, 'A:2035-01-01'],
    [
      'German',
      `Spieler;Grund;Datum;Dauer;Entbannt\n${A};x;25.12.2034;7 Tage;nein\n${B};x;25.12.2034;;ja\n`,
      'A:2035-01-01',
    ],
    ['Russian', `Игрок;Причина;Дата;Срок\n${A};x;25.12.2034;7 дней\n`, 'A:2035-01-01'],
    ['an end equal to the start', `steamid,created,ends,duration\n${A},1700000000,1700000000,0\n`, 'A'],
    ['ticks', `Steam ID,Unbanned\n${A},\n${B},✓\n`, 'A'],
    ['appeals', `Steam ID,Reason,Appeal\n${A},x,Denied\n${B},x,Accepted\n`, 'A'],
    ['an unban still to come', `Steam ID,Unbanned on\n${A},2099-01-01\n${B},2020-01-01\n`, 'A:2099-01-01'],
    [
      'a log, newest first',
      `Date,Action,Steam ID\n2024-03-01,unban,${B}\n2024-02-01,ban,${B}\n2024-01-01,ban,${A}\n`,
      'A',
    ],
    [
      'a second table',
      `Steam ID,Reason,Expires\n${A},x,\n\nExpires,Reason,Steam ID\n2020-01-01,x,${B}\n`,
      'A B:2020-01-01',
    ],
    [
      'ends under two keys',
      JSON.stringify([
        { id: A, expires: '2035-01-01' },
        { id: B, until: '2020-01-01' },
      ]),
      'A:2035-01-01 B:2020-01-01',
    ],
    [
      'nested keys',
      JSON.stringify([{ player: { steamId: A }, ban: { expires: '2035-01-01' } }]),
      'A:2035-01-01',
    ],
    [
      'columns that change nothing',
      `Steam ID,Reason,Country,Ticket,Server,Admin\n${A},x,NO,17,EU 1,Bo\n`,
      'A',
    ],
    [
      'a form',
      `Timestamp,What is your Steam ID?,Do you have a mic?\n1/15/2026 18:02:11,${A},No\n`,
      'VIP/A',
      VIP,
    ],
  ])('%s', async (_, file, expected, options) => {
    const result = await read(file, options);
    expect([outcome(result), result.problems]).toEqual([expected, []]);
  });
});

describe('reported and left out', () => {
  it.each<[string, string, string, ReadOptions?]>([
    ['a refused applicant', `Name,Your Steam64?,Approved?\nAda,${A},Yes\nBo,${B},No\n`, 'VIP/A', VIP],
    ['an applicant with no answer', `Name,Steam ID,Paid\nAda,${A},x\nBo,${B},\n`, 'VIP/A', VIP],
    ['one of two conditions', `Steam ID,Approved,Paid\n${A},yes,yes\n${B},yes,no\n`, 'VIP/A', VIP],
    ['a former admin', `Name,Steam ID,Rank\nAda,${A},Admin\nBo,${B},Former admin\n`, 'Admin/A'],
    ['a kick', `Steam ID,Reason,Type\n${A},x,Ban\n${B},x,Kick\n`, 'A'],
    ['an id above the header', `Exported by ${B}\nSteam ID,Reason\n${A},x\n`, 'A'],
    ['a row that may be commented out', `Name,Steam ID\nAda,${A}\n// Bo,${B}\n`, 'A'],
    ['a line that may be commented out', `${A}:0\n#Bo Banned:${B}:0\n`, 'A'],
    ['two ids and a remark in one cell', `Steam ID,Reason\n${A},x\n${B} alt of ${A},x\n`, 'A'],
    ['a mistyped Steam ID', `${A}\n75651198000000002\n`, 'A'],
    ['a second list in JSON', JSON.stringify({ bans: [A], unbanned: [B] }), 'A'],
    ...[
      'kick',
      'AdminBan',
      'sm_addban 60',
      '!ban',
      'oxide.usergroup add',
      'ban add',
      'whitelist add',
      'removeid',
    ].map((command): [string, string, string] => [command, `${A}\n${A}\n${command} ${B}\n`, 'A']),
    ['a stray id among admins', `Group=VIP:reserve\nAdmin=${A}:VIP\n${B}\n`, 'VIP/A'],
    ['a log', `${A}\n[12:00:01] Bo ${B} joined\n`, 'A'],
  ])('%s', async (_, file, expected, options) => {
    const result = await read(file, options);
    expect(outcome(result)).toBe(expected);
    expect(result.entries?.reported).toBe(1);
    expect(result.problems).toHaveLength(1);
  });
});

describe('asked about, and settled by the option that is named', () => {
  it.each<[string, string, string, ReadOptions, string, ReadOptions?]>([
    ['long numbers', `${A}\n${DISCORD}\n`, 'A', { numbers: 'discord' }, 'A discord'],
    [
      'rounded ids',
      '76561198000000100\n76561198000000200\n',
      '',
      { numbers: 'exact' },
      '76561198000000100 76561198000000200',
    ],
    [
      'an unknown yes or no',
      `Steam ID,Forgiven\n${A},no\n${B},yes\n`,
      '',
      { columns: 'Forgiven=lifted' },
      'A',
    ],
    ['a tick in an unknown column', `Steam ID,Done\n${A},x\n${B},\n`, '', { columns: '2=ignore' }, 'A B'],
    ['an unknown state', `Steam ID,Status\n${A},active\n${B},pending\n`, 'A', { values: 'pending=no' }, 'A'],
    ['a word under Unbanned', `Steam ID,Unbanned\n${A},maybe\n`, '', { values: 'maybe=no' }, 'A'],
    ['a missing tick', `Steam ID,Active\n${A},yes\n${B},\n`, 'A', { values: 'blank=yes' }, 'A B'],
    ['an unknown end', `Steam ID,Expires\n${A},TBD\n`, '', { values: 'TBD=2035-01-01' }, 'A:2035-01-01'],
    ['an end in 1970', `Steam ID,Expires\n${A},1970-01-01\n`, '', { values: '1970-01-01=permanent' }, 'A'],
    [
      'lengths with no unit',
      `Steam ID,Date,Length\n${A},2034-12-25,7\n`,
      '',
      { columns: 'Length=days' },
      'A:2035-01-01',
    ],
    [
      'minutes or months',
      `Steam ID,Date,Length\n${A},2034-12-02,1m\n`,
      '',
      { values: '1m=1 month' },
      'A:2035-01-01',
    ],
    ['lengths with no start', `Steam ID,Days\n${A},7\n`, '', { start: '2034-12-25' }, 'A:2035-01-01'],
    [
      'lengths under an unknown heading',
      `Steam ID,Date,Kara\n${A},2024-12-25,7d\n`,
      '',
      { columns: 'Kara=length' },
      'A:2025-01-01',
    ],
    [
      'a date still to come',
      `Steam ID,Date\n${A},2099-01-01\n`,
      '',
      { columns: 'Date=expires' },
      'A:2099-01-01',
    ],
    [
      'a length beside never',
      `Steam ID,Date,Expires,Duration\n${A},2034-12-25,never,7d\n`,
      '',
      { columns: 'Expires=ignore' },
      'A:2035-01-01',
    ],
    ['a temporary ban with no end', `Steam ID,Status\n${A},temp\n`, '', { values: 'temp=permanent' }, 'A'],
    ['a remark with a length', `${A}\n${B} tk 7d\n`, 'A', { remarks: 'text' }, 'A B'],
    ['a comment with an end', `${A}\n${B} // until 2020-01-01\n`, 'A', { remarks: 'text' }, 'A B'],
    ['a remark that unbans', `${A}\n${B} (unbanned)\n`, 'A', { remarks: 'text' }, 'A B'],
    ['a note that unbans', `Steam ID,Notes\n${A},\n${B},appeal accepted\n`, 'A', { remarks: 'text' }, 'A B'],
    ['a title over some ids', `${A}\n# Unbanned\n${B}\n`, 'A', { remarks: 'text' }, 'A B'],
    [
      'an end in the wrong cell',
      `Steam ID,Reason,Expires\n${A},TK;2020-02-01\n`,
      '',
      { remarks: 'text' },
      'A',
    ],
    ['roles in a list', `Bo,${A},Moderator\n`, '', VIP, 'VIP/A'],
    ['a number after a reason', `${A},Cheating,7\n`, '', { remarks: 'text' }, 'A'],
    [
      'day numbers under an unknown heading',
      `Steam ID,Koniec\n${A},49310\n`,
      '',
      { columns: '2=expires' },
      'A:2035-01-01',
    ],
    ['a verdict', `Steam ID,Verdict\n${A},Guilty\n${B},Not guilty\n`, '', { columns: '2=ignore' }, 'A B'],
    ['a list of VIPs', `// VIPs\n${A}\n`, '', VIP, 'VIP/A'],
    ['a form with no group', `Timestamp,Email,Steam ID\n1/15/2026,a@example.org,${A}\n`, '', VIP, 'VIP/A'],
    ['staff with reasons', `Steam ID,Role,Reason\n${A},Admin,founder\n`, '', VIP, 'VIP/A'],
    [
      'roles under an unknown heading',
      `Steam ID,Funktion\n${A},Moderator\n`,
      '',
      { columns: 'Funktion=group' },
      'Moderator/A',
    ],
    [
      'a form in another language',
      `Steam ID,Hyväksytty?\n${A},kyllä\n${B},ei\n`,
      '',
      { columns: '2=ignore' },
      'VIP/A VIP/B',
      VIP,
    ],
  ])('%s', async (_, file, before, answer, after, given) => {
    const asked = await read(file, given);
    const [option = ''] = Object.keys(answer);
    expect(outcome(asked)).toBe(before);
    expect(asked.problems[0]).toMatchObject({ option, message: expect.stringContaining(option) });
    const settled = await read(file, { ...given, ...answer });
    expect([outcome(settled), settled.problems]).toEqual([after, []]);
  });
});

it('reads a table with no header by the numbers of its columns', async () => {
  const result = await read(`${A},Cheating,2035-01-01\n${B},Spam,\n`, { columns: '2=reason, 3=expires' });
  expect([outcome(result), result.bans[0]?.reason, result.problems]).toEqual([
    'A:2035-01-01 B',
    'Cheating',
    [],
  ]);
});

it('takes a whitelist for bans only when told to', async () => {
  expect(outcome(await read(`VIP abusers\nName,Steam ID\nBo,${A}\n`, { kind: 'bans' }))).toBe('A');
});

it.each<ReadOptions>([
  { columns: 'Nope=ignore' },
  { columns: '2=nonsense' },
  { columns: 'x' },
  { values: '=' },
  { start: 'soon' },
])('refuses the answer %j', async (options) => {
  const [option] = Object.keys(options);
  expect(await read(`Steam ID,Reason\n${A},x\n`, options)).toMatchObject({
    bans: [],
    problems: [{ option }],
  });
});

it('bans nobody from a file of admins that has more stray ids than entries', async () => {
  const result = await read(`Admin=${A}:VIP\n${B}\n${EOS}\n`);
  expect([outcome(result), result.entries?.reported]).toEqual(['VIP/A', 2]);
});
