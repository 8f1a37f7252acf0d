import { expect, it } from 'vitest';
import { hoursUntil } from '../bans/helpers.ts';
import { apiClient } from '../support/api.ts';
import { startWorld, steamId } from '../support/harness.ts';

async function vipWorld() {
  const world = await startWorld();
  await world.owner.run('group create', { name: 'VIP' });
  const add = (players: number[], duration?: string) =>
    world.owner.run('group add', { group: 'VIP', player: players.map(steamId).join(', '), duration });
  const daysLeft = async () =>
    (await world.db.selectFrom('memberships').select('expiresAt').orderBy('id').execute()).map(
      ({ expiresAt }) => expiresAt && Number(hoursUntil(world, expiresAt)) / 24,
    );
  return { world, add, daysLeft };
}

it('asks before it shortens a membership, and offers to extend it', async () => {
  const { world, add, daysLeft } = await vipWorld();
  await add([1], '90d');
  const question = await add([1], '30d');
  expect(question.plain).toContain('would shorten');
  expect(await daysLeft()).toEqual([90]);
  await world.owner.press(question, 'Add 30d instead');
  expect(await daysLeft()).toEqual([120]);
  await world.owner.press(await add([1], '30d'), 'Confirm');
  expect(await daysLeft()).toEqual([30]);
});

it('adds nobody of a list until it may end a permanent membership', async () => {
  const { world, add, daysLeft } = await vipWorld();
  await add([1]);
  const question = await add([2, 1], '30d');
  expect(question.plain).toContain(`${steamId(1)} is in for good`);
  expect(await daysLeft()).toEqual([null]);
  await world.owner.press(question, 'Confirm');
  expect(await daysLeft()).toEqual([30, 30]);
});

it('extends with +30d from the end, or from now, and leaves for good alone', async () => {
  const { add, daysLeft } = await vipWorld();
  await add([1], '90d');
  await add([2]);
  await add([1, 2, 3], '+30d');
  expect(await daysLeft()).toEqual([120, null, 30]);
});

it('replaces the end over REST, and returns the old one', async () => {
  const { world, daysLeft } = await vipWorld();
  const api = await apiClient(world);
  const [group] = await api.all('/groups');
  const add = async (duration: string) =>
    (await api.post(`/groups/${group.id}/members`, { player: steamId(1), duration })).body;
  const first = await add('90d');
  expect(first).not.toHaveProperty('previousExpiresAt');
  expect(await add('30d')).toMatchObject({ previousExpiresAt: first.expiresAt });
  await add('+5d');
  expect(await daysLeft()).toEqual([35]);
});
