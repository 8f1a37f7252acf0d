import { expect, it } from 'vitest';
import { runConfirmed } from '../access/helpers.ts';
import { addLinked, fillIn, logged } from '../bans/helpers.ts';
import { apiClient } from '../support/api.ts';
import { DAY, startWorld, steamId } from '../support/harness.ts';
import { adminsFile } from '../whitelist/helpers.ts';
import { banLine, bannedIds, bansOf, importFile, serveList } from './support.ts';

it('leaves the imported bans that staff have since changed, upheld or lengthened', async () => {
  const world = await startWorld();
  const { owner } = world;
  const api = await apiClient(world);
  const robin = await addLinked(world, 'robin', 2);
  await owner.run('player link', { user: robin, id: steamId(2), verified: true });
  const soon = new Date(world.clock.now().getTime() + 7 * DAY);
  const done = await importFile(owner, [1, 2, 3, 4].map((n) => banLine(n, soon)).join(''));
  const [first] = await bansOf(world);
  expect((await api.patch(`/bans/${first?.id}`, { expiresAt: null })).status).toBe(200);
  await robin.submit(await robin.run('appeal'), { appeal: 'Sorry' });
  await fillIn(owner, await logged(world, /\*\*Appeal\*\*/), 'Reject', { reason: 'No' });
  await importFile(owner, banLine(3));

  const asked = await owner.press(done, 'Undo');
  expect(asked.plain).toMatch(/ban #1, ban #2 and ban #3 since, which stay/);
  expect((await owner.press(asked, 'Confirm')).plain).toContain('taking back 1 ban.');
  expect(await bannedIds(world)).toEqual([1, 2, 3].map(steamId));
});

it('leaves a group that staff have since changed, and a member whom they added again', async () => {
  const world = await startWorld();
  const { owner, db } = world;
  const done = await importFile(owner, adminsFile({ One: [1], Two: [2], Three: [3] }));
  await owner.run('group limit', { group: 'One', slots: 5 });
  await owner.run('group add', { group: 'Two', player: steamId(2) });

  await owner.press(await owner.press(done, 'Undo'), 'Confirm');
  const groups = await db.selectFrom('groups').select('name').orderBy('name').execute();
  expect(groups).toEqual([{ name: 'One' }, { name: 'Two' }]);
  expect(await db.selectFrom('memberships').select('expiresAt').execute()).toEqual([{ expiresAt: null }]);
});

it('does not let a feed ban again someone whose feed ban staff shortened', async () => {
  const world = await startWorld();
  const { url } = await serveList(banLine(1));
  await runConfirmed(world.owner, 'feed add', { name: 'Allies', url, mode: 'enforce' });
  for (const duration of ['2d', '1d'])
    await runConfirmed(world.moderator, 'ban', { player: steamId(1), reason: 'A day will do', duration });
  await world.advance(DAY);
  await world.advance(DAY);
  expect(await bannedIds(world)).toEqual([]);
  expect(await bansOf(world)).toHaveLength(3);
});
