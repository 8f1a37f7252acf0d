import { sql } from 'kysely';
import { expect, it, vi } from 'vitest';
import type { MinecraftConsole } from '../support/games/minecraft.ts';
import type { RustSim } from '../support/games/rust.ts';
import { steamId } from '../support/harness.ts';
import { banMany, logged, settle } from './helpers.ts';
import { withMinecraft } from './minecraft-helpers.ts';
import { withRust } from './rust-helpers.ts';

async function withBacklog(console: MinecraftConsole, count: number) {
  const { world, sim, mojang } = await withMinecraft({ console });
  mojang.limit = Number.POSITIVE_INFINITY;
  const players = Array.from({ length: count }, (_, index) => sim.person(index + 1));
  const rows = players.map(({ uuid, name }) => `${uuid},${name},Griefing,permanent`);
  const file = { name: 'bans.csv', data: Buffer.from(['Player,Name,Reason,Expires', ...rows].join('\n')) };
  return {
    world,
    sim,
    mojang,
    players,
    begin: async () => world.owner.press(await world.owner.run('import', { file }), 'Confirm'),
    /** Has the game stand still at the last ban of the first batch. Gives what lets it go on. */
    holdFirstBatch() {
      let release = () => {};
      const released = new Promise<void>((resolve) => {
        release = resolve;
      });
      mojang.roundTrip = (asker) => (asker === 'game' && sim.bans.size === 100 ? released : undefined);
      return release;
    },
  };
}

it('plans a batch while the game is busy, and sends none of it to someone who has since been unbanned', async () => {
  const { world, sim, mojang, begin, holdFirstBatch } = await withBacklog('rcon', 200);
  const lookUps = vi.spyOn(mojang, 'byName');
  const asked = () =>
    [...new Set(lookUps.mock.calls.map(([name]) => name.toLowerCase()))].filter((name) =>
      /^player/.test(name),
    );
  const release = holdFirstBatch();
  await begin();
  await expect.poll(() => [sim.bans.size, asked().length]).toEqual([100, 200]);

  const next = asked()[100];
  await world.moderator.run('unban', { player: `mc:${next}` });
  release();
  await settle(world);
  const banned = sim.commands.flatMap((command) => /^ban (\S+)/.exec(command)?.[1].toLowerCase() ?? []);
  expect(banned).not.toContain(next);
  expect([banned.length, sim.bans.size]).toEqual([199, 199]);
});

it('keeps a ban that an operator makes on a player whose batch is already planned', async () => {
  const { world, sim, players, begin, holdFirstBatch } = await withBacklog('management', 110);
  const release = holdFirstBatch();
  await begin();
  await expect.poll(() => sim.bans.size).toBe(100);
  expect((await world.owner.run('status')).plain).toContain('110 changes waiting');

  const waiting = players.filter((player) => !sim.banOn(player));
  sim.banInGame(waiting[0], 'Theft');
  release();
  await settle(world);
  expect([sim.banOn(waiting[0])?.reason, sim.bans.size]).toEqual(['Theft', 110]);
});

it('kicks on sight in the middle of a backlog', async () => {
  const { world, sim, begin, holdFirstBatch } = await withBacklog('rcon', 300);
  await world.moderator.run('ban', { player: 'name:Intruder', reason: 'Spam' });
  await settle(world);
  const release = holdFirstBatch();
  await begin();
  await expect.poll(() => sim.bans.size).toBe(100);
  sim.join(sim.person(999, 'Intruder'));
  world.clock.advance(5_000);
  release();
  await settle(world);
  const orders = sim.commands.filter((command) => /^(?:ban|kick) /.test(command));
  expect(orders).toContainEqual(expect.stringMatching(/^kick Intruder/));
  expect(orders.at(-1)).toMatch(/^ban /);
});

it("confirms an import's names ten at a time, also those that it has yet to record", async () => {
  const { sim, mojang, begin } = await withBacklog('rcon', 1_050);
  await begin();
  await expect.poll(() => sim.bans.size).toBe(1_050);
  expect(new Set(mojang.requests)).toEqual(new Set(['bulk/byname']));
});

it('tries again together the bans that failed together', async () => {
  const { world, mojang, begin } = await withBacklog('management', 20);
  mojang.outage = 500;
  await begin();
  const tries = () => world.db.selectFrom('banEntries').select('nextTryAt').distinct().execute();
  await expect.poll(tries).toEqual([{ nextTryAt: expect.any(Date) }]);
});

it('calls only what Rust has saved synced when it crashes in a backlog, and loses no owner', async () => {
  const { world, sim, groupOf } = await withRust();
  const count = 1_100;
  // Whichever order they are sent in, some are the first of a batch.
  const owners = [1, 100, 101, 501, 600, 601, 1_001, count];
  for (const n of owners) sim.console(`ownerid ${steamId(n)}`);
  let crashed: Promise<void> | undefined;
  beforeBan(sim, 700, () => {
    crashed = sim.crash();
  });
  await banMany(world, 1, count);
  await expect.poll(() => !!crashed).toBe(true);
  await crashed;
  const entries = world.db.selectFrom('banEntries').select('storedIds').where('syncStatus', '=', 'synced');
  const synced = async () => (await entries.execute()).map(({ storedIds }) => storedIds[0]).sort();
  await expect.poll(synced).toHaveLength(500);
  expect(sim.bannedIds().map((id) => `steam_id:${id}`)).toEqual(expect.arrayContaining(await synced()));

  await sim.up();
  await world.advance(60_000);
  await settle(world);
  expect(sim.bannedIds()).toHaveLength(count);
  for (const n of owners) await world.owner.run('unban', { player: steamId(n) });
  await expect.poll(() => owners.map(groupOf)).toEqual(owners.map(() => 'Owner'));
});

/** Calls `act` just before the game runs its `nth` ban, with that ban's id. */
function beforeBan(sim: RustSim, nth: number, act: (id: string) => void) {
  const earlier = sim.intercept;
  let sent = 0;
  sim.intercept = (command) => {
    if (command.startsWith('banid') && ++sent === nth) act(command.split(' ')[1]);
    return earlier?.(command);
  };
}

it('keeps a ban that was made in Rust after the list was read', async () => {
  const { world, sim } = await withRust();
  const thief = { name: 'Thief', steam: '' };
  beforeBan(sim, 505, (id) => sim.banInGame(Object.assign(thief, { steam: id }), 'Theft'));
  await banMany(world, 1, 510);
  await settle(world);
  expect([sim.banOn(thief)?.reason, sim.bannedIds().length]).toEqual(['Theft', 510]);
  expect(logged(world, /Thief.*banned in the game/)).toHaveLength(1);
});

it('warns of a lender whom Rust banned, though the connection breaks a batch later', async () => {
  const { world, sim } = await withRust();
  beforeBan(sim, 10, (steam) => sim.online.push({ name: 'Borrower', steam, owner: steamId(9_000) }));
  beforeBan(sim, 510, () => void sim.down());
  await banMany(world, 1, 520);
  await expect.poll(() => logged(world, /lent them Rust/)).toHaveLength(1);
});

it('records a batch that the game has confirmed, though the work beside it fails', async () => {
  const { world, sim, begin, holdFirstBatch } = await withBacklog('rcon', 210);
  const release = holdFirstBatch();
  await begin();
  await expect.poll(() => sim.bans.size).toBe(100);
  await sql`alter table accounts add constraint broken check (name <> 'Newcomer')`.execute(world.db);
  sim.join(sim.person(999, 'Newcomer'));
  world.clock.advance(5_000);
  release();
  await expect.poll(() => world.logs.filter(({ level }) => level >= 50)).not.toEqual([]);
  const waiting = await world.db
    .selectFrom('banEntries')
    .select('id')
    .where('syncStatus', '<>', 'synced')
    .execute();
  expect(waiting.length).toBeLessThanOrEqual(10);
  await sql`alter table accounts drop constraint broken`.execute(world.db);
  await settle(world);
  expect(sim.commands.filter((command) => command.startsWith('ban '))).toHaveLength(210);
  world.logs.length = 0;
});
