import { executionAsyncId } from 'node:async_hooks';
import { expect, it } from 'vitest';
import { ownerBans } from '../../access/helpers.ts';
import { DAY, HOUR, startWorld, steamId } from '../../support/harness.ts';
import { signIn } from '../../support/web.ts';
import { appealed, atTheDesk } from './community.ts';

it('tells a new community what is missing', async () => {
  const world = await startWorld({ setUp: false });
  const { text } = await (await signIn(world)).get('/app');
  expect(text).toMatch(
    /There is no log channel.*No servers yet.*Nothing counted yet.*No bans in these weeks/,
  );
});

it('draws a page without having Node track every later promise', async () => {
  await signIn(await startWorld({ setUp: false }));
  // Tracked promises each have an id of their own.
  const idInPromise = () => Promise.resolve().then(executionAsyncId);
  expect(await idInPromise()).toBe(await idInPromise());
});

it('shows a server that is down, its waiting changes, and waiting appeals', async () => {
  const { world, game, web } = await atTheDesk();
  expect((await web.get('/app')).text).toMatch(/Players online 2 .*All is well.*2 online Connected/);
  await game.down();
  await appealed(world, 11, 'Sorry');
  await expect
    .poll(async () => (await web.get('/app')).text)
    .toMatch(/Navezgane cannot be reached.*1 appeal is waiting.*1 change waiting Unreachable/);
});

it("plots bans by week, and keeps each hour's most players for a week", async () => {
  const { world, game, web } = await atTheDesk();
  await world.advance(0);
  game.leave('Bob');
  await world.owner.run('server test', { server: 'Navezgane' });
  await world.advance(HOUR);
  expect((await web.get('/app')).html).toContain('The most was 2.');

  await ownerBans(world, `${steamId(11)}, ${steamId(12)}`);
  await world.advance(8 * DAY);
  await ownerBans(world, steamId(13));
  await world.owner.run('server test', { server: 'Navezgane' });
  await world.advance(0);
  const { html } = await (await signIn(world)).get('/app');
  expect(html).toMatch(/The most was 1\..*oldest first: (0, ){10}2, 1\./s);
  expect(await world.db.selectFrom('onlineSamples').select('players').distinct().execute()).toEqual([
    { players: 1 },
  ]);
});
