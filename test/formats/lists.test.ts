import { describe, expect, it } from 'vitest';
import { A, B, EOS, ends, read } from './files.ts';

describe('a list of ids', () => {
  it.each([
    `${A}\n${B}`,
    `${A}, ${B}`,
    `Steam IDs\n${A}\n${B}\n`,
    `\`\`\`\n${A}\n${B}\n\`\`\``,
    `[U:1:39734273]\nSTEAM_0:0:19867137\n`,
    `# ours\n1. Bo ${A}\n- <https://steamcommunity.com/profiles/${B}> // alt of ${A}\n`,
    `"${A}","Cheating"\n"${B}","Griefing"\n`,
    `// saved today\n${JSON.stringify([A, B])}`,
  ])('reads %j as bans, or as members of a group', async (file) => {
    const rows = [{ identifierValue: A }, { identifierValue: B }];
    expect(await read(file)).toMatchObject({ bans: rows, problems: [] });
    expect(await read(file, { group: 'VIP' })).toMatchObject({ bans: [], members: rows });
  });

  it('does not take an address in a remark for the player', async () => {
    expect(ends(await read(`${A}\nseen from 192.0.2.1 today\n`))).toEqual([[A, null]]);
  });

  it('asks for a header rather than passing over a date', async () => {
    expect(await read(`${A},Cheating,2035-01-01\n`)).toMatchObject({ bans: [], problems: [{ line: 1 }] });
  });
});

describe('Bans.cfg', () => {
  it.each([
    `${A}:0 //see Banned:${B}:0`,
    `[A//B] Banned:${A}:0 //x`,
    `x:1 y [SteamID ${B}] Banned:${A}:0`,
    'STEAM_0:1:19867136:0',
    `// id, expiry, reason\n${A} : 99999999999999`,
  ])('bans only the player in %j', async (file) => {
    expect(ends(await read(file))).toEqual([[A, null]]);
  });

  it('reports a Steam ID with a digit too many rather than banning a Discord account', async () => {
    expect(await read(`${A}:0\n1${B}:0\n`)).toMatchObject({ bans: [{ line: 1 }], problems: [{ line: 2 }] });
  });
});

describe('Admins.cfg', () => {
  it('matches group names in any case, and ids in any form', async () => {
    const file = `admin = STEAM_0:1:19867136 : vip\nAdmin=https://steamcommunity.com/profiles/${B}:VIP//Bo\nGROUP=Vip:Reserve`;
    expect(await read(file)).toMatchObject({
      groups: [{ name: 'Vip', permissions: ['reserve'] }],
      members: [
        { identifierValue: A, group: 'Vip' },
        { identifierValue: B, group: 'Vip', name: 'Bo' },
      ],
      problems: [],
    });
  });

  it('grants only what both definitions of a group agree on', async () => {
    const result = await read('Group=A:reserve,ban\nGroup=a:reserve\n');
    expect(result).toMatchObject({ groups: [{ permissions: ['reserve'] }], problems: [{ line: 2 }] });
  });
});

describe('serveradmin.xml', () => {
  it('reads the old layout and dates, and reports Steam groups', async () => {
    const result = await read(`<adminTools><admins><admin steamID="${B}"/></admins>
      <whitelist><group steamID="103582791429521409"/><user platform='XBL' userid='00A1'></user></whitelist>
      <blacklist><blacklisted steamID="${A}" unbandate="1/2/2035 1:00:00 PM" reason="a > b &#228;"/>
      <blacklisted platform="EOS" userid="${EOS}" unbandate="1/20/2035 1:00:00 PM"/></blacklist></adminTools>`);
    expect(result).toMatchObject({
      bans: [
        { identifierValue: A, expiresAt: new Date('2035-01-02T13:00Z'), reason: 'a > b ä' },
        { line: 4 },
      ],
      members: [{ identifierType: 'xbl_id', identifierValue: '00A1' }],
      problems: [{ line: 2 }],
    });
  });

  it('leaves a declared entity as it is written', async () => {
    const { bans } = await read(`<!DOCTYPE adminTools [<!ENTITY a "expanded"><!ENTITY b "&a;&a;">]>
      <adminTools><blacklist><blacklisted steamID="${A}" unbandate="2035-01-01" reason="&b;"/></blacklist></adminTools>`);
    expect(bans).toMatchObject([{ reason: '&b;' }]);
  });
});

describe('BattleMetrics', () => {
  const identifiers = [
    { type: 'steamID', identifier: A },
    { type: 'eosID', identifier: EOS },
    { type: 'BEGUID', identifier: 'a'.repeat(32) },
  ];
  const attributes = {
    identifiers,
    reason: 'Cheating, {{timeLeft}}, {{uid}}',
    uid: 'u1',
    expires: null,
    note: 'clip',
  };

  it.each([
    ['a bare list', [{ type: 'ban', attributes }]],
    ['unwrapped bans', [attributes]],
    ['several pages', [{ data: [{ type: 'ban', attributes }] }]],
    ['one ban', { data: { type: 'ban', attributes } }],
    ['side lists', { included: [{ type: 'user' }], data: [{ type: 'ban', attributes }] }],
  ])('reads %s', async (_, document) => {
    const ban = { reason: 'Cheating, permanent, u1', note: 'clip' };
    const bans = [
      { ...ban, identifierValue: A },
      { ...ban, identifierValue: EOS },
    ];
    expect(await read(JSON.stringify(document))).toMatchObject({
      format: 'battlemetrics',
      bans,
      problems: [],
    });
  });

  it('reports a ban that has only a name, and an id written as a number', async () => {
    const file = `[\n{"identifiers":[{"type":"name","identifier":"Bo"}]},\n{"identifiers":[{"type":"steamID","identifier":${A}}]}]`;
    const problems = [{ line: 2 }, { line: 3, message: expect.stringContaining('number') }];
    expect(await read(file)).toMatchObject({ bans: [], problems });
  });
});
