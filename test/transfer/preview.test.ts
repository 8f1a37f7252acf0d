import { expect, it } from 'vitest';
import { nameRemainingPlayers } from '../../src/transfer/import/names.ts';
import { workbook } from '../formats/workbook.ts';
import { apiClient } from '../support/api.ts';
import { eosId, MINUTE, startWorld, steamId } from '../support/harness.ts';
import { bannedIds, importFile, preview } from './support.ts';

it('adds up to the file, names the columns, and shows the first rows as read', async () => {
  const world = await startWorld();
  await world.moderator.run('ban', { player: steamId(5), reason: 'Watch', shadow: true });
  const file = workbook({
    Bans: [
      ['Name', 'Steam ID', 'EOS ID', 'Reason', 'Expires', 'Ticket'],
      ['@everyone', steamId(1), eosId(1), '**Aimbot**', '2090-01-01', '17'],
      ['Bo', steamId(2), '', 'Spam', '2001-01-01'],
      ['Bo', steamId(2), '', 'Spam', '2000-01-01'],
      ['Cy', steamId(3), '', 'Spam', 'soon'],
      ['Di', steamId(5), '', 'Spam'],
    ],
  });
  const { plain } = await preview(world.owner, file);
  expect(plain).toContain('has 5 entries: 3 read, 1 repeated, 1 left out with a problem.');
  expect(plain).toMatch(/Bans: 1 new, 0 already here, 1 expired.*1 left out, 1 more id/);
  expect(plain).toMatch(/Columns used: Name \(name\), Steam ID \(player\).*\nColumns ignored: Ticket/);
  expect(plain).toMatch(new RegExp(`first rows.*\n.*everyone.*${steamId(1)}.*banned until <t:.*Aimbot`));
});

it('asks a question once for all of its rows, and takes the answer in Discord and by REST', async () => {
  const world = await startWorld();
  const api = await apiClient(world);
  const csv = `Steam ID,Forgiven\n${steamId(1)},no\n${steamId(2)},yes\n`;
  expect((await preview(world.owner, csv)).plain).toMatch(
    /nothing new[\s\S]*Lines 2 and 3: .*columns option/,
  );
  expect((await api.post('/imports', csv)).body.problems).toMatchObject([
    { option: 'columns' },
    { option: 'columns' },
  ]);
  expect((await api.post('/imports?columns=Forgiven%3Dlifted', csv)).body).toMatchObject({
    summary: { entries: { total: 2, read: 2 }, columns: { used: [{ as: 'player' }, { as: 'lifted' }] } },
    firstRows: [{ lifted: false }, { lifted: true }],
    problems: [],
  });
  await importFile(world.owner, csv, { columns: 'Forgiven=lifted' });
  expect(await bannedIds(world)).toEqual([steamId(1)]);
});

it("shows and finds an imported player's name, however long the file", async () => {
  const world = await startWorld();
  const api = await apiClient(world);
  const lines = Array.from(
    { length: 1_001 },
    (_, n) => `banid ${steamId(n + 1)} "Raider ${n + 1}" "Cheating" -1`,
  );
  await importFile(world.owner, lines.join('\n'));
  expect((await world.moderator.run('bans', { player: steamId(7) })).plain).toContain('Raider 7');
  expect((await world.moderator.run('player list', { search: 'raider 777' })).plain).toContain(steamId(777));

  await world.advance(MINUTE);
  await expect
    .poll(() => api.all(`/bans?player=${steamId(1_001)}`))
    .toMatchObject([{ playerName: 'Raider 1001' }]);
});

it("stops recording an import's names when the bot stops, and goes on after its next start", async () => {
  const world = await startWorld();
  await world.bot.sweeps.stop();
  const lines = Array.from(
    { length: 1_201 },
    (_, n) => `banid ${steamId(n + 1)} "Raider ${n + 1}" "Cheating" -1`,
  );
  await importFile(world.owner, lines.join('\n'));
  const lastNamed = () =>
    world.db.selectFrom('accounts').select('name').where('name', '=', 'Raider 1201').execute();

  await expect(nameRemainingPlayers(world.bot.app, AbortSignal.abort())).rejects.toThrow(/aborted/);
  expect(await lastNamed()).toEqual([]);
  await world.restart();
  await expect.poll(lastNamed).toHaveLength(1);
});

it('names a player whom it knew only by id, and renames nobody', async () => {
  const world = await startWorld();
  await importFile(world.owner, steamId(1), { group: 'One' });
  await importFile(world.owner, `${steamId(1)} Robin`, { group: 'Two' });
  await importFile(world.owner, `Name,Steam ID,Reason\nOther,${steamId(1)},x`);
  expect((await world.moderator.run('bans')).plain).toContain('Robin');
});
