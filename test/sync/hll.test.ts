import { expect, it } from 'vitest';
import { chatCode, me } from '../linking/helpers.ts';
import { HllSim, hllId } from '../support/games/hll.ts';
import { HOUR, MINUTE, startWorld, steamId } from '../support/harness.ts';
import { ban, logged, settle, unban } from './helpers.ts';

async function withHll() {
  const world = await startWorld();
  const sim = await HllSim.start({ now: world.clock.now, frameMs: 2 });
  await world.addServer(sim, { name: 'Carentan', game: 'hll' });
  return { world, sim };
}

it('lifts a ban of 20 minutes on time, though the game holds it for an hour', async () => {
  const { world, sim } = await withHll();
  sim.join(sim.person(1));
  const reply = await ban(world, 1, { duration: '20min' });
  await expect.poll(() => reply.plain).toContain('Carentan**: synced');
  expect([sim.online, sim.temporary.get(steamId(1))?.hours]).toEqual([[], 1]);

  await world.advance(6 * MINUTE);
  await settle(world);
  expect(sim.commands.filter((command) => command.startsWith('TemporaryBanPlayer'))).toHaveLength(1);
  await world.advance(15 * MINUTE);
  await expect.poll(() => sim.bannedIds()).toEqual([]);
});

it("puts an admin's two-day ban back after ours, whichever came first", async () => {
  const { world, sim } = await withHll();
  sim.banInGame(sim.person(1), 'Team killing', 48);
  for (const n of [1, 2]) await ban(world, n);
  await settle(world);
  sim.banInGame(sim.person(2), 'Team killing', 48);
  const end = world.clock.now().getTime() + 48 * HOUR;
  for (const n of [1, 2]) await unban(world, n);
  await settle(world);

  for (const n of [1, 2]) {
    const { reason, until } = sim.banOn(sim.person(n)) ?? {};
    expect(reason).toBe('Team killing');
    expect(until - end).toBeGreaterThan(-MINUTE);
    expect(until - end).toBeLessThanOrEqual(HOUR + MINUTE);
  }
  expect(sim.permanent.size).toBe(0);
  expect(logged(world, /Team killing/)).toHaveLength(2);
});

it('links a console player by a code in chat, gives them VIP, and bans them by that id', async () => {
  const { world, sim } = await withHll();
  const player = { name: 'Xbox', hll: hllId(1) };
  const robin = world.guild.addMember('robin');
  sim.join(player);
  sim.chat('Xbox', await chatCode(robin));
  await expect.poll(() => sim.told.at(-1)?.text).toContain('linked to the Discord user robin');
  expect(await me(robin)).toContain(hllId(1));

  await world.owner.run('server whitelist', { server: 'Carentan', mode: 'reserved' });
  await world.owner.run('group create', { name: 'Donors' });
  await world.owner.run('group add', { group: 'Donors', player: robin.mention });
  await expect.poll(() => sim.hasSlot(player)).toBe(true);

  await world.moderator.run('ban', { player: hllId(1), reason: 'Cheating' });
  await expect.poll(() => [sim.bannedIds(), sim.hasSlot(player)]).toEqual([[hllId(1)], false]);
});

it('bans over the blank row of an expired ban, and puts the player off where the ban does not', async () => {
  const { world, sim } = await withHll();
  Object.assign(sim, { blanksExpiredBans: true, kicksOnBan: false });
  sim.banForTeamKilling(sim.person(1));
  await world.advance(3 * HOUR);
  sim.join(sim.person(1));
  await ban(world, 1, { duration: '1d' });
  await expect.poll(() => sim.bannedIds()).toEqual([steamId(1)]);
  await world.advance(MINUTE);
  await expect.poll(() => sim.online).toEqual([]);
});

it('says that it cannot enforce an address ban', async () => {
  const { world } = await withHll();
  const reply = await world.moderator.run('ban', { player: '192.0.2.7', reason: 'Evading' });
  expect(reply.plain).toMatch(/Carentan\*\* cannot enforce/);
});

it('leaves a VIP that an admin has written over ours', async () => {
  const { world, sim } = await withHll();
  sim.vipTextField = 'description';
  await world.owner.run('server whitelist', { server: 'Carentan', mode: 'reserved' });
  await world.owner.run('group create', { name: 'Seeders' });
  for (const n of [1, 2]) await world.owner.run('group add', { group: 'Seeders', player: steamId(n) });
  await expect.poll(() => [...sim.vips.values()]).toEqual(['Gatehouse', 'Gatehouse']);
  sim.setSlotInGame(sim.person(1), true);
  for (const n of [1, 2]) await world.owner.run('group remove', { group: 'Seeders', player: steamId(n) });
  await expect.poll(() => [...sim.vips]).toEqual([[steamId(1), 'Donor']]);
});
