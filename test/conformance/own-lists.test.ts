import { describe, expect, it } from 'vitest';
import { apiClient } from '../support/api.ts';
import { LIST_KEEPING_GAMES } from '../support/games/catalog.ts';
import { DAY, MINUTE } from '../support/harness.ts';
import { logged, settle } from '../sync/helpers.ts';
import { communityOn } from './stage.ts';

describe.each(LIST_KEEPING_GAMES)('$title', (game) => {
  it('keeps a synced ban, and then a synced unban, through a crash', async () => {
    const { world, sim, ban, unban } = await communityOn(game);
    const ann = sim.person(1);
    const banned = await ban(ann);
    await expect.poll(() => banned.plain).toContain('Main**: synced');
    await sim.crash();
    expect(sim.banOn(ann)?.reason).toContain('Cheating');

    await sim.up();
    const lifted = await unban(ann);
    await world.advance(MINUTE);
    await settle(world);
    expect(lifted.plain).toContain('Lifted');
    await sim.crash();
    expect(sim.bannedIds()).toEqual([]);
  });

  it('holds a timed ban for its whole length and lifts it on time, whatever its reason ends in', async () => {
    const { world, sim, ban, check } = await communityOn(game);
    const ann = sim.person(1);
    await ban(ann, { duration: '90m', reason: `${'Long "reason" @a '.repeat(14)}\\` });
    await settle(world);
    await world.advance(88 * MINUTE);
    await check();
    expect(sim.banOn(ann)).toBeDefined();
    expect(logged(world, /drifted|banned in the game/)).toEqual([]);

    await world.advance(3 * MINUTE);
    await check();
    expect(sim.bannedIds()).toEqual([]);
    expect(sim.join(ann)).toBe(true);
  });

  it('holds the longest of two bans, and the other once that is lifted', async () => {
    const { world, sim, ban, check } = await communityOn(game);
    const ann = sim.person(1);
    await ban(ann, { duration: '1d', reason: 'Short', scope: 'Main' });
    await settle(world);
    const long = await ban(ann, { reason: 'Long' });
    await expect.poll(() => sim.banOn(ann)?.reason).toContain('Long');

    const asked = await world.moderator.press(long, 'Unban');
    if (asked.modal) await world.moderator.submit(asked, {});
    await expect.poll(() => sim.banOn(ann)?.reason).toContain('Short');
    await world.advance(DAY + MINUTE);
    await check();
    expect(sim.banOn(ann)).toBeUndefined();
  });

  it('ends a timed ban on time after staff have left it to the server', async () => {
    const { world, sim, ban, check } = await communityOn(game);
    const [ann, api] = [sim.person(1), await apiClient(world)];
    await ban(ann, { duration: '3 minutes' });
    await settle(world);
    const [{ id }] = await api.all('/bans');
    expect((await api.delete(`/bans/${id}?keepOnServers=true`)).status).toBe(200);
    await expect.poll(() => sim.banOn(ann)?.reason).toMatch(/^Cheating(?!.*Appeal)/);
    await settle(world);
    await check();
    expect(logged(world, /drifted|banned in the game/)).toEqual([]);

    await world.advance(4 * MINUTE);
    await expect.poll(() => sim.bannedIds()).toEqual([]);
  });

  it('puts back a ban that was removed in the game', async () => {
    const { world, sim, ban, check } = await communityOn(game);
    const [ann, bo] = [sim.person(1), sim.person(2)];
    for (const player of [ann, bo]) await ban(player);
    await settle(world);
    sim.unbanInGame(ann);
    await check();
    await expect.poll(() => sim.banOn(ann)?.reason).toContain('Cheating');
    await expect.poll(() => logged(world, /had drifted: 1 ban of ours/)).toHaveLength(1);
  });

  it('shows a ban made in the game, and leaves it there when ours has ended', async () => {
    const { world, sim, ban, typed, check } = await communityOn(game);
    const ann = sim.person(1, 'Ann');
    sim.banInGame(ann, 'Caught by an admin');
    await check();
    expect(logged(world, /was banned in the game on \*\*Main/)).toHaveLength(1);
    expect((await world.moderator.run('bans', { server: 'Main' })).plain).toContain(typed(ann));

    await ban(ann, { duration: '1h' });
    await settle(world);
    await world.advance(61 * MINUTE);
    await check();
    expect(sim.banOn(ann)?.reason).toBe('Caught by an admin');
  });

  it('gives and takes slots, mends one that was lost, and leaves those that it did not give', async () => {
    const { world, sim, whitelist, check } = await communityOn(game);
    const [ann, bo, cy] = [sim.person(1), sim.person(2), sim.person(3)];
    for (const player of [bo, cy]) sim.setSlotInGame(player, true);
    const enrol = await whitelist();
    const members = [await enrol(ann), await enrol(bo)];
    await expect.poll(() => sim.hasSlot(ann)).toBe(true);
    await check();

    sim.setSlotInGame(ann, false);
    await check();
    await expect.poll(() => sim.hasSlot(ann)).toBe(true);
    await expect.poll(() => logged(world, /whitelist of \*\*Main\*\* had drifted: 1 entry/)).toHaveLength(1);

    for (const { leave } of members) leave();
    await expect.poll(() => sim.hasSlot(ann)).toBe(false);
    await settle(world);
    await sim.crash();
    expect([ann, bo, cy].map((player) => sim.hasSlot(player))).toEqual([false, true, true]);
  });

  it("gives a banned member's slot back after the unban, and an entry of the server's own too", async () => {
    const { world, sim, whitelist, ban, unban } = await communityOn(game);
    const [ann, bo] = [sim.person(1), sim.person(2)];
    sim.setSlotInGame(bo, true);
    const { leave } = await (await whitelist())(ann);
    await expect.poll(() => sim.hasSlot(ann)).toBe(true);
    for (const player of [ann, bo]) await ban(player);
    await expect.poll(() => [sim.bannedIds().length, sim.hasSlot(ann)]).toEqual([2, false]);
    await settle(world);

    for (const player of [ann, bo]) await unban(player);
    await expect.poll(() => [sim.hasSlot(ann), sim.hasSlot(bo)]).toEqual([true, true]);
    await settle(world);
    leave();
    await expect.poll(() => [sim.hasSlot(ann), sim.hasSlot(bo)]).toEqual([false, true]);
  });
});
