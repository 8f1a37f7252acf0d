import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import fc from 'fast-check';
import { expect, it, onTestFinished } from 'vitest';
import type { ListedMember } from '../../adapters/adapter.ts';
import { renderBans, SquadAdmins } from '../../adapters/squad/lists.ts';
import { SQUAD_PERMISSIONS } from '../../adapters/squad/permissions.ts';
import { eosId, steamId } from '../support/games/ids.ts';
import { parseAdminList, parseBanList } from '../support/games/squad-lists.ts';
import { eos, person, seen, squad, steam } from './harness.ts';

function renderAdmins(members: ListedMember[]) {
  const list = new SquadAdmins();
  const { text, labels } = list.page(members);
  return list.heading(new Set(labels)) + text;
}

const group = (name: string, ...permissions: string[]) => ({ name, permissions });
const hostile = fc
  .array(
    fc.oneof(
      fc.string({ unit: 'binary', maxLength: 200 }),
      fc.constantFrom(
        ...'\n\r\v\f\x85\u2028\u2029\0=: ',
        'Admin',
        'group',
        'Group=',
        'Banned',
        'Banned:',
        '//',
        steamId(9),
        `${steamId(9)}:0 //x`,
        `${eosId(9)} :1//x`,
        'Expiration: 2020-01-01T00:00:00.000Z',
      ),
    ),
  )
  .map((parts) => parts.join(''));

it('writes a line for each Steam or EOS ban, always with a comment', () => {
  expect(
    renderBans([
      { id: steam(1), until: null, reason: 'Читы' },
      { id: eos(1), until: new Date('2200-01-01T00:00:00.001Z'), reason: ' ' },
      { id: steam(2), until: new Date(0), reason: 'Long over' },
      { id: { type: 'psn_id', value: '1' }, until: null, reason: 'Console' },
      { id: { type: 'steam_id', value: `${steamId(3)}\n` }, until: null, reason: 'Bad id' },
    ]),
  ).toBe(`${steamId(1)}:0 //Читы\n${eosId(1)}:7258118401 //No reason given\n${steamId(2)}:1 //Long over\n`);
});

it('writes both ids once each, with the union of their permissions', () => {
  const text = renderAdmins([
    { ...seen(1), groups: [group('Clan Ärger', 'reserve', 'immunity')] },
    { ...seen(2), groups: [group('Mods', 'kick'), group('VIP', 'reserve')] },
    { name: 'Again', ids: [eos(1), { type: 'xbl_id', value: 'x' }], groups: [group('Mods', 'kick')] },
    { ...seen(3), groups: [group('Nothing')] },
  ]);
  expect(text).toContain(`Admin=${steamId(1)}:GatehouseClanArger // Player 1\n`);
  expect(Object.fromEntries(parseAdminList(text))).toEqual({
    [steamId(1)]: ['reserve'],
    [eosId(1)]: ['kick', 'reserve'],
    [steamId(2)]: ['kick', 'reserve'],
    [eosId(2)]: ['kick', 'reserve'],
  });
});

it('keeps apart groups whose names come to the same letters, whatever the order', () => {
  const members = ['A-B', 'AB', 'ab', 'AB2', 'Клан', 'Орда'].map((name, n) => ({
    ...seen(n),
    groups: [group(name, 'reserve')],
  }));
  const lines = renderAdmins(members).split('\n');
  expect(lines.filter((line) => line.startsWith('Group='))).toHaveLength(6);
  expect(parseAdminList(lines.join('\n')).size).toBe(12);
  expect(renderAdmins(members.toReversed()).split('\n').sort()).toEqual(lines.sort());
});

it('writes a comment for an empty admin list', () => {
  expect(renderAdmins([])).toMatch(/^\/\/.+\n$/);
});

it('lets no reason add a line or a keyword', () => {
  fc.assert(
    fc.property(hostile, (reason) => {
      const text = renderBans([{ id: steam(1), until: null, reason }]);
      expect(text.split('\n')).toHaveLength(2);
      expect([...parseBanList(text)]).toEqual([[steamId(1), 0]]);
    }),
    { numRuns: 1000 },
  );
});

it('shows a tool that searches each line for an entry only the ban that is ours', () => {
  const text = renderBans([{ id: eos(1), until: null, reason: `Pasted ${steamId(2)}:0 //Cheating` }]);
  expect(text).toBe(`${eosId(1)}:0 //Pasted ${steamId(2)} -0 //Cheating\n`);
});

it('gives each id exactly its permissions, whatever the names', () => {
  const groups = fc.array(
    fc.record({ name: hostile, permissions: fc.subarray([...SQUAD_PERMISSIONS], { minLength: 1 }) }),
    { minLength: 1, maxLength: 3 },
  );
  const member = fc.record({ name: hostile, ids: fc.array(fc.nat(5).map(steam), { maxLength: 2 }), groups });
  fc.assert(
    fc.property(fc.array(member), (members) => {
      const expected = new Map<string, string[]>();
      for (const { value } of members.flatMap(({ ids }) => ids)) {
        const theirs = members
          .filter(({ ids }) => ids.some((id) => id.value === value))
          .flatMap((one) => one.groups);
        expected.set(
          value,
          SQUAD_PERMISSIONS.filter((name) => theirs.some((one) => one.permissions.includes(name))),
        );
      }
      expect(parseAdminList(renderAdmins(members))).toEqual(expected);
    }),
    { numRuns: 300 },
  );
});

it('takes effect in the game at the next map change, with 100,000 bans', async () => {
  const { sim, connection } = await squad();
  const lists = {
    '/bans': renderBans(
      Array.from({ length: 100_000 }, (_, n) => ({ id: steam(n + 2), until: null, reason: 'x' })),
    ),
    '/admins': renderAdmins([{ ...seen(1), groups: [group('Admins', 'immune')] }]),
  };
  const server = createServer((request, response) =>
    response.setHeader('content-type', 'text/plain').end(lists[request.url as '/bans']),
  );
  onTestFinished(() => void server.close());
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const base = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
  Object.assign(sim, { banListUrl: `${base}/bans`, adminListUrl: `${base}/admins` });

  expect(sim.join(person(2))).toBe(true);
  await sim.changeMap();
  expect([sim.join(person(1)), sim.join(person(100_001))]).toEqual([true, false]);
  expect((await connection.kick(seen(1), 'Bye')).ok).toBe(false);
});
