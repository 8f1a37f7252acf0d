import { expect, it } from 'vitest';
import type { Reply } from '../support/discord/index.ts';
import { MINUTE, startWorld, steamId } from '../support/harness.ts';
import { ban, several } from './helpers.ts';

const numbers = (reply: Reply) => [...reply.plain.matchAll(/\*\*#(\d+)\*\*/g)].map(([, n]) => Number(n));

it('filters by player, status and server, and shows who, why, when and the last error', async () => {
  const world = await startWorld();
  const seven = await world.addSevenDays();
  await world.addSquad();
  const bans = (options = {}) => world.moderator.run('bans', options);
  expect((await bans()).plain).toMatch(/No active bans.*status:all/);

  await ban(world, 1, { duration: '5m', scope: '7dtd' });
  await world.advance(5 * MINUTE);
  await ban(world, 1, { scope: 'squad' });
  await ban(world, 2, { scope: '7dtd' });
  await world.moderator.run('unban', { player: steamId(2), reason: 'Wrong player' });
  await expect.poll(async () => numbers(await bans({ status: 'waiting', server: 'Navezgane' }))).toEqual([]);
  await seven.down();
  const failing = await ban(world, 3, { reason: 'Duping' });
  await expect.poll(() => failing.plain).toContain('failed');

  expect(numbers(await bans())).toEqual([4, 2]);
  expect(numbers(await bans({ player: steamId(1) }))).toEqual([2, 1]);
  expect(numbers(await bans({ status: 'expired' }))).toEqual([1]);
  expect(numbers(await bans({ server: 'navezgane' }))).toEqual([4]);
  expect((await bans({ status: 'lifted' })).plain).toMatch(
    /#3[\s\S]*Lifted by <@\d+> <t:\d+:R>: Wrong player/,
  );
  const waiting = await bans({ status: 'waiting', server: 'Navezgane' });
  expect(waiting.plain).toMatch(
    /Duping\nBy <@\d+> <t:\d+:f>, permanently[\s\S]*Navezgane\*\*: failed.* The (server|connection)/,
  );
  expect((await world.moderator.select(waiting, '#4')).buttons).toEqual([
    'Edit',
    'Resync',
    'Unban',
    'History',
  ]);
});

it('pages through every ban with 20 servers, naming each server and spilling into no file', async () => {
  const world = await startWorld();
  const names = Array.from({ length: 20 }, (_, index) => `Night Owls *Invasion* Europe #${index + 10}`);
  for (const name of names) await world.addSquad(name, { rcon: false });
  const reason = '*'.repeat(1_000);
  await world.moderator.press(await ban(world, several(12), { reason }), 'Confirm');

  const seen: number[] = [];
  const page = await world.moderator.run('bans');
  for (;;) {
    seen.push(...numbers(page));
    expect(page.files).toEqual([]);
    for (const name of names) expect(page.plain.split(name)).toHaveLength(numbers(page).length + 1);
    if (!page.buttons.includes('Next')) break;
    await world.moderator.press(page, 'Next');
  }
  expect(seen).toEqual([12, 11, 10, 9, 8, 7, 6, 5, 4, 3, 2, 1]);

  await world.moderator.press(page, 'First page');
  const card = await world.moderator.select(page, '#12');
  expect(card.files).toEqual([]);
  for (const name of names) expect(card.plain).toContain(name);
});
