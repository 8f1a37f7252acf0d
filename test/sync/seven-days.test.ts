import { expect, it } from 'vitest';
import { SevenDaysSim } from '../support/games/seven-days.ts';
import { DAY, eosId, HOUR, MINUTE, startWorld, steamId } from '../support/harness.ts';
import { ban, banMany, settle, steam, unban } from './helpers.ts';

it('bans for the right length to the minute, and tidies up when it expires', async () => {
  const world = await startWorld();
  const seven = await world.addSevenDays();
  await ban(world, 1, { duration: '1d12h' });
  await ban(world, 2);
  await settle(world);

  const { expiresAt } = await world.db
    .selectFrom('orgBans')
    .selectAll()
    .where('number', '=', 1)
    .executeTakeFirstOrThrow();
  const overMs = seven.bans.get(steam(1)).until - expiresAt;
  expect(overMs).toBeGreaterThanOrEqual(-1_000);
  expect(overMs).toBeLessThanOrEqual(MINUTE);
  expect(seven.bans.get(steam(2)).until - world.clock.now()).toBeGreaterThan(99 * 365 * DAY);

  await world.advance(36 * HOUR);
  await expect.poll(() => seven.activeBans()).toEqual([steam(2)]);
  expect((await world.moderator.run('bans', { status: 'expired' })).plain).toContain(steamId(1));
});

it('removes the ban of a player who was online under every id that the game stored', async () => {
  const world = await startWorld();
  const seven = await world.addSevenDays();
  // Added with no word in the log, so that we have never seen their ids together.
  seven.online.push({ name: 'Borrower', steam: steamId(1), eos: eosId(1), owner: steamId(2) });
  await ban(world, 1);
  await settle(world);
  expect(seven.online).toEqual([]);
  expect(seven.activeBans()).toEqual([`EOS_${eosId(1)}`, steam(1), steam(2)]);

  const reply = await unban(world, 1);
  await expect.poll(() => reply.plain).toContain('unban synced');
  expect(seven.activeBans()).toEqual([]);
});

it('still finds those ids when the connection broke before the game answered', async () => {
  const world = await startWorld();
  const seven = await world.addSevenDays();
  seven.online.push({ name: 'Borrower', steam: steamId(1), eos: eosId(1), owner: steamId(2) });
  seven.intercept = (command) => {
    if (!command.startsWith('ban add')) return undefined;
    seven.intercept = undefined;
    queueMicrotask(() => seven.down());
    return undefined;
  };
  const banned = await ban(world, 1);
  await expect.poll(() => banned.plain).toContain('failed');
  expect(seven.activeBans()).toContain(steam(2));

  await unban(world, 1);
  await seven.up();
  await settle(world);
  expect(seven.activeBans()).toEqual([]);
});

it('does not call an unban synced while the list still has it', async () => {
  const world = await startWorld();
  const seven = await world.addSevenDays();
  await ban(world, 1);
  await settle(world);
  seven.intercept = (command) =>
    command.startsWith('ban remove') ? [`${steam(1)} removed from ban list.`] : undefined;
  const reply = await unban(world, 1);
  await expect.poll(() => reply.plain).toContain('unban failed');

  seven.intercept = undefined;
  await expect.poll(() => reply.plain).toContain('unban synced');
  expect(seven.activeBans()).toEqual([]);
});

it('ends banned after ban, unban, ban, and unbanned after the reverse, whatever was in flight', async () => {
  const world = await startWorld();
  const seven = await world.addSevenDays('Navezgane', { frameMs: 40 });
  const story = async (n: number, steps: (typeof ban)[]) => {
    for (const step of steps) await step(world, n);
  };
  await Promise.all([
    story(1, [ban, unban, ban]),
    story(2, [ban, unban, ban, unban]),
    story(3, [ban, unban, ban, unban, ban]),
  ]);
  await settle(world);
  expect(seven.activeBans()).toEqual([steam(1), steam(3)]);
  expect(seven.bans.get(steam(1)).reason).toContain('Banned permanently');
});

it('gives a new server every active ban in batches, and lets a new ban and an unban overtake them', async () => {
  const world = await startWorld();
  await banMany(world, 1, 2_000);
  await unban(world, 7);
  const seven = await SevenDaysSim.start({ now: world.clock.now, frameMs: 5 });
  await world.addServer(seven, { name: 'Navezgane', game: '7dtd' });
  await expect.poll(() => seven.bans.size).toBeGreaterThan(0);

  const [delivered] = seven.bans.keys();
  await ban(world, 5_000);
  await world.moderator.run('unban', { player: delivered });
  await expect.poll(() => seven.bans.has(steam(5_000)) && !seven.bans.has(delivered)).toBe(true);
  expect(seven.bans.size).toBeLessThan(1_500);

  await expect.poll(() => seven.bans.size, { timeout: 50_000 }).toBe(1_999);
  expect(seven.bans.has(steam(7))).toBe(false);
  expect(seven.commands.filter((command) => !command.startsWith('ban add')).length).toBeLessThan(400);
});

it('bans while the world is loading', async () => {
  const world = await startWorld();
  const seven = await world.addSevenDays('Navezgane', { worldLoading: true });
  const reply = await ban(world, 1);
  await expect.poll(() => reply.plain).toContain('synced');
  expect(seven.activeBans()).toEqual([steam(1)]);
});

it('leaves politely when the bot stops or the server is removed', async () => {
  const world = await startWorld();
  const seven = await world.addSevenDays();
  await world.restart();
  await expect.poll(() => seven.logins).toBe(2);
  await settle(world);
  await world.owner.press(await world.owner.run('server remove', { server: 'Navezgane' }), 'Confirm');
  await expect.poll(() => seven.connections).toBe(0);
  expect(seven.rudeExits).toBe(0);
});
