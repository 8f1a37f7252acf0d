import { expect, it } from 'vitest';
import { idsWithAdminEntry } from '../../src/servers/admin-entries.ts';
import { DAY, eosId, startWorld, steamId } from '../support/harness.ts';
import { ban, banMany, logged, settle, steam, unban } from './helpers.ts';

async function start() {
  const world = await startWorld();
  return { world, seven: await world.addSevenDays() };
}

it('puts an admin entry back when the last ban of ours on it ends, and says so', async () => {
  const { world, seven } = await start();
  seven.admins.set(steam(1), 0);
  await ban(world, 1, { duration: '1d' });
  await ban(world, 1, { duration: '3d', scope: '7dtd' });
  await settle(world);
  expect(logged(world, /Our ban deleted the admin entry.*level 0/)).toHaveLength(1);
  const { id } = await world.db.selectFrom('orgs').select('id').executeTakeFirstOrThrow();
  const ids = [1, 2].map((n) => ({ type: 'steam_id' as const, value: steamId(n) }));
  expect([...(await idsWithAdminEntry(world.db, id, ids))]).toEqual([`steam_id:${steamId(1)}`]);

  await world.advance(2 * DAY);
  await settle(world);
  expect(seven.admins.size).toBe(0);
  await world.advance(2 * DAY);
  await expect.poll(() => [...seven.admins]).toEqual([[steam(1), 0]]);
  await expect.poll(() => logged(world, /put back the admin entry/)).toHaveLength(1);
});

it('puts back those of ids that the game banned by itself, though it never answered', async () => {
  const { world, seven } = await start();
  const entries = new Map([
    [`EOS_${eosId(1)}`, 1],
    [steam(2), 0],
  ]);
  for (const [id, level] of entries) seven.admins.set(id, level);
  seven.online.push({ name: 'Borrower', steam: steamId(1), eos: eosId(1), owner: steamId(2) });
  seven.intercept = (command) => {
    if (!command.startsWith('ban add')) return undefined;
    seven.intercept = undefined;
    queueMicrotask(() => seven.down());
    return undefined;
  };
  const banned = await ban(world, 1);
  await expect.poll(() => banned.plain).toContain('failed');
  expect(seven.admins.size).toBe(0);

  await world.restart();
  await unban(world, 1);
  await seven.up();
  await expect.poll(() => seven.admins).toEqual(entries);
});

it('keeps the entries that a bulk ban or a drift repair deletes', async () => {
  const { world, seven } = await start();
  seven.admins.set(steam(2), 5);
  await banMany(world, 1, 3);
  await expect.poll(() => seven.bans.size).toBe(3);
  await settle(world);
  seven.bans.delete(steam(3));
  seven.admins.set(steam(3), 7);
  await world.owner.run('server test', { server: 'Navezgane' });
  await expect.poll(() => seven.admins.size).toBe(0);
  for (const n of [2, 3]) await unban(world, n);
  await settle(world);
  expect(Object.fromEntries(seven.admins)).toEqual({ [steam(2)]: 5, [steam(3)]: 7 });
});

it('leaves an entry as an admin has since decided: another level, none, or a ban in the game', async () => {
  const { world, seven } = await start();
  for (const n of [1, 2, 3]) seven.admins.set(steam(n), 0);
  for (const n of [1, 2, 3]) await ban(world, n, { duration: '1d' });
  await settle(world);
  seven.admins.set(steam(1), 50);
  seven.console(`admin remove ${steam(2)}`);
  seven.console(`ban add ${steam(3)} 9 days "Abused their rights"`);
  await expect.poll(() => logged(world, /banned in the game/)).toHaveLength(1);
  for (const n of [1, 2, 3]) await unban(world, n);
  await settle(world);
  await world.owner.run('server test', { server: 'Navezgane' });
  expect([...seven.admins]).toEqual([[steam(1), 50]]);
});

it('puts back at once the entry of a namesake whom the game banned by mistake', async () => {
  const { world, seven } = await start();
  const namesake = `EOS_${eosId(2)}`;
  seven.admins.set(namesake, 10);
  seven.intercept = (command) => {
    if (!command.startsWith('ban add')) return undefined;
    seven.intercept = undefined;
    seven.online.push({ name: steam(1), steam: steamId(2), eos: eosId(2) });
    return undefined;
  };
  await ban(world, 1);
  await expect.poll(() => logged(world, /put back the admin entry/)).toHaveLength(1);
  expect([seven.activeBans(), [...seven.admins]]).toEqual([[steam(1)], [[namesake, 10]]]);
});
